using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>A run as a caller may see it.</summary>
/// <param name="Job">Its last attempt. Null if it has no job, or that is cleaned up.</param>
internal sealed record RunView(SavedRun Run, Job? Job)
{
    public JobState State => Job?.State ?? Run.State;

    public string Message => Job?.Message ?? Run.Message;
}

/// <summary>The saved jobs of a pipeline that a caller may view, each with its run for one logical time.</summary>
/// <param name="Hidden">How many more it has.</param>
internal sealed record PipelineView(
    IReadOnlyList<(SavedJob Saved, RunView? Run)> Members,
    IReadOnlyList<SavedJobLink> Links,
    int Hidden
);

/// <summary>Reads saved jobs' runs. Somebody who may only run one sees the runs that they started.</summary>
internal sealed class RunQueries(Database database, SavedJobAccess access, IOptions<AccessOptions> options)
{
    public const int PageSize = 100;

    /// <summary>Newest first.</summary>
    /// <param name="before">The logical time of the last run of the page before.</param>
    public Task<List<RunView>> ListAsync(Caller caller, string id, DateTimeOffset? before = null, int skip = 0) =>
        database.ReadAsync(async db =>
            await ListAsync(db, caller, await access.OpenAsync(db, caller, id), PageSize, before, skip)
        );

    public async Task<List<RunView>> ListAsync(
        PortalDb db,
        Caller caller,
        OpenedSavedJob opened,
        int count,
        DateTimeOffset? before = null,
        int skip = 0
    )
    {
        var runs = db.Set<SavedRun>().Where(run => run.SavedJobNumber == opened.Saved.Number);
        if (!opened.Rights.Views)
            runs = runs.Where(run => run.StarterKey == caller.Key);

        if (before is not null)
            runs = runs.Where(run => run.LogicalTime < before);

        return await WithJobsAsync(
            db,
            caller,
            await runs.OrderByDescending(run => run.LogicalTime).Skip(skip).Take(count).ToListAsync()
        );
    }

    /// <param name="logicalTime">Null for the pipeline alone.</param>
    public Task<PipelineView> ReadPipelineAsync(Caller caller, string id, DateTimeOffset? logicalTime) =>
        database.ReadAsync(async db =>
        {
            var saved = (await access.OpenAsync(db, caller, id)).ToView();
            var links = await db.LoadPipelineAsync(saved.Number);
            var numbers = links
                .SelectMany(link => new[] { link.SavedJobNumber, link.AfterNumber })
                .Append(saved.Number)
                .Distinct()
                .ToList();
            var found = await access
                .VisibleTo(db, caller)
                .Where(member => EF.Parameter(numbers).Contains(member.Number))
                .OrderBy(member => member.Id)
                .ToListAsync();
            var members = found.FindAll(member => access.Open(caller, member).Rights.Views);

            var shown = members.ConvertAll(member => member.Number);
            var runs = await WithJobsAsync(
                db,
                caller,
                await db.Set<SavedRun>()
                    .Where(run => EF.Parameter(shown).Contains(run.SavedJobNumber) && run.LogicalTime == logicalTime)
                    .ToListAsync()
            );
            return new PipelineView(
                [.. members.Select(member => (member, runs.Find(run => run.Run.SavedJobNumber == member.Number)))],
                links.FindAll(link => shown.Contains(link.SavedJobNumber) && shown.Contains(link.AfterNumber)),
                numbers.Count - members.Count
            );
        });

    private async Task<List<RunView>> WithJobsAsync(PortalDb db, Caller caller, List<SavedRun> runs)
    {
        var series = runs.Select(run => run.JobNumber).OfType<long>().ToList();
        var jobs =
            series.Count == 0
                ? []
                : await db.Set<Job>().LastAttemptsOf(series).ToDictionaryAsync(job => job.SeriesNumber);
        return runs.ConvertAll(run => new RunView(
            run,
            jobs.GetValueOrDefault(run.JobNumber ?? 0)?.RedactedFor(caller, options.Value)
        ));
    }
}
