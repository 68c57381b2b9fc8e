using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.FollowUps;

/// <summary>
/// The table of follow-ups. Its rows are added in the commit that ends a job, so no crash can lose one.
/// </summary>
internal sealed class FollowUpOutbox(Database database, ThisNode node, IServiceProvider services) : IJobEndingHook
{
    public const int BatchSize = 200;

    // Resolved late, because a handler may depend on the job store, which depends on this hook.
    private readonly Lazy<IFollowUpHandler[]> _handlers = new(() => [.. services.GetServices<IFollowUpHandler>()]);

    public void OnEnding(PortalDb db, Job job)
    {
        foreach (var handler in _handlers.Value)
        {
            if (handler.IsEnabled && handler.AppliesTo(job) && (job.HasFolder || !handler.NeedsJobFolder))
                db.Add(FollowUp.For(job, handler.Kind));
        }
    }

    /// <summary>The next jobs whose follow-up of this kind is due on this node, with their details.</summary>
    public Task<List<Job>> LoadDueAsync(IFollowUpHandler handler, DateTimeOffset now) =>
        database.ReadAsync(db =>
        {
            var due = RowsOf(db, handler).Where(followUp => followUp.Due <= now);
            if (handler.NeedsJobFolder)
                due = due.Where(followUp => followUp.Job.NodeId == node.Id);

            return due.OrderBy(followUp => followUp.Due)
                .Take(BatchSize)
                .Include(followUp => followUp.Job.Details)
                .Select(followUp => followUp.Job)
                .ToListAsync();
        });

    public Task RemoveAsync(IFollowUpHandler handler, IReadOnlyList<long> numbers) =>
        database.WriteAsync(db =>
            RowsOf(db, handler).Where(followUp => numbers.Contains(followUp.JobNumber)).ExecuteDeleteAsync()
        );

    public Task RemoveAllAsync(IFollowUpHandler handler) =>
        database.WriteAsync(db => RowsOf(db, handler).ExecuteDeleteAsync());

    public Task PostponeAsync(IFollowUpHandler handler, IReadOnlyList<long> numbers, DateTimeOffset until) =>
        database.WriteAsync(db =>
            RowsOf(db, handler)
                .Where(followUp => numbers.Contains(followUp.JobNumber))
                .ExecuteUpdateAsync(row => row.SetProperty(followUp => followUp.Due, until))
        );

    private static IQueryable<FollowUp> RowsOf(PortalDb db, IFollowUpHandler handler)
    {
        var kind = handler.Kind;
        return db.Set<FollowUp>().Where(followUp => followUp.Kind == kind);
    }
}
