using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Portal.Core.Access;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Core.Persistence;
using Portal.Core.Statistics;

namespace Portal.Core.Usage;

/// <summary>
/// Adds ended jobs to the daily usage in batches, off the jobs' own path. A batch is marked as counted in the
/// transaction that counts it, so each job counts once, through crashes and however many nodes do this at a time.
/// </summary>
internal sealed partial class UsageCounter(
    Database database,
    RememberedRoles roles,
    TimeProvider clock,
    ILogger<UsageCounter> logger
) : BackgroundService
{
    private const int BatchSize = 500;
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(30);

    /// <summary>Counts every job that had ended when it was called. False if the batches did not suffice.</summary>
    public async Task<bool> CatchUpAsync(CancellationToken cancellation, int maxBatches = int.MaxValue)
    {
        for (var batches = 0; batches < maxBatches; batches++)
        {
            var batch = await database.ReadAsync(db => ReadBatchAsync(db, cancellation));
            if (batch is null)
                return true;

            var wasCounted = await database.WriteAsync(db => TryCountAsync(db, batch));
            if (wasCounted && batch.Numbers.Count < BatchSize)
                return true;
        }

        return false;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval, clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await CatchUpAsync(stoppingToken);
            }
            catch (Exception error) when (Database.IsFault(error))
            {
                LogPostponed(error);
            }
        }
    }

    /// <summary>Null when every job is counted.</summary>
    private async Task<Batch?> ReadBatchAsync(PortalDb db, CancellationToken cancellation)
    {
        // Only an ended job has a run time. The condition is that of the partial index.
        var jobs = await db.Set<Job>()
            .Where(job => !job.IsUsageCounted && job.RunMs != null)
            .OrderBy(job => job.Number)
            .Take(BatchSize)
            .ToListAsync(cancellation);
        if (jobs.Count == 0)
            return null;

        var completed = await CompleteFiguresAsync(db, jobs, cancellation);
        var numbers = jobs.ConvertAll(job => job.Number);
        var terms = await db.Set<JobTerm>()
            .Where(term => EF.Parameter(numbers).Contains(term.JobNumber) && term.Kind == TermKind.Tag)
            .ToListAsync(cancellation);
        var tags = terms.ToLookup(term => term.JobNumber, term => term.Text);

        var teams = new Dictionary<string, List<Identity>>();
        foreach (var owner in jobs.Select(job => job.OwnerKey).Distinct())
        {
            // A token may outlast its owner's groups, and their jobs are then no longer the team's.
            var account = await db.FindAsync<Account>([owner], cancellation);
            teams[owner] = await db.TeamsOfAsync(owner, account is null ? [] : roles.GroupsForToken(account));
        }

        var additions = new Dictionary<(DateOnly, Guid), UsageRow>();
        foreach (var row in jobs.SelectMany(job => UsageRow.Of(job, teams[job.OwnerKey], tags[job.Number])))
        {
            if (additions.TryGetValue((row.Day, row.Key), out var alike))
                alike.Sums = alike.Sums.Plus(row.Sums);
            else
                additions.Add((row.Day, row.Key), row);
        }

        return new Batch(numbers, completed, [.. additions.Values]);
    }

    /// <summary>Version 0.1.0 kept a job's CPU time and peak only with its statistics.</summary>
    /// <returns>The jobs that got their figures from there.</returns>
    private static async Task<List<Job>> CompleteFiguresAsync(
        PortalDb db,
        List<Job> jobs,
        CancellationToken cancellation
    )
    {
        var unmeasured = jobs.Where(job => job.CpuSeconds is null).ToDictionary(job => job.Number);
        var numbers = unmeasured.Keys.ToList();
        var stored = await db.Set<StoredUsage>()
            .Where(row => EF.Parameter(numbers).Contains(row.JobNumber))
            .ToListAsync(cancellation);
        foreach (var (number, usage, _) in stored)
            unmeasured[number].RecordUsage(usage.CpuSeconds, usage.PeakMemoryBytes);

        return stored.ConvertAll(row => unmeasured[row.JobNumber]);
    }

    /// <summary>False, with nothing changed, when somebody else got to one of the jobs or rows first.</summary>
    private static async Task<bool> TryCountAsync(PortalDb db, Batch batch)
    {
        await using var transaction = await db.Database.BeginTransactionAsync();
        var marked = await db.Set<Job>()
            .Where(job => EF.Parameter(batch.Numbers).Contains(job.Number) && !job.IsUsageCounted)
            .ExecuteUpdateAsync(set => set.SetProperty(job => job.IsUsageCounted, true));
        if (marked < batch.Numbers.Count)
            return false;

        foreach (var completed in batch.Completed)
            await SaveFiguresAsync(db, completed);

        foreach (var ofOneDay in batch.Additions.GroupBy(row => row.Day))
            await AddAsync(db, ofOneDay.Key, [.. ofOneDay]);

        try
        {
            await db.SaveChangesAsync();
        }
        catch (DbUpdateException error) when (error is DbUpdateConcurrencyException || db.IsDuplicate(error))
        {
            return false;
        }

        await transaction.CommitAsync();
        return true;
    }

    private static Task<int> SaveFiguresAsync(PortalDb db, Job completed) =>
        db.Set<Job>()
            .Where(job => job.Number == completed.Number)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(job => job.CpuSeconds, completed.CpuSeconds)
                    .SetProperty(job => job.PeakMemoryBytes, completed.PeakMemoryBytes)
            );

    private static async Task AddAsync(PortalDb db, DateOnly day, List<UsageRow> additions)
    {
        var keys = additions.ConvertAll(row => row.Key);
        var stored = await db.Set<UsageRow>()
            .Where(row => row.Day == day && EF.Parameter(keys).Contains(row.Key))
            .ToDictionaryAsync(row => row.Key);
        foreach (var addition in additions)
        {
            if (stored.TryGetValue(addition.Key, out var row))
                row.Sums = row.Sums.Plus(addition.Sums);
            else
                db.Add(addition);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The usage could not be brought up to date; the next round tries again")]
    private partial void LogPostponed(Exception error);

    private sealed record Batch(List<long> Numbers, List<Job> Completed, List<UsageRow> Additions);
}
