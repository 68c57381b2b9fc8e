using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Execution;
using Portal.Core.Files;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Batches;
using Portal.Core.Jobs.Waits;
using Portal.Core.Outputs;
using Portal.Core.Persistence;

namespace Portal.Core.Sequencing;

/// <summary>Stages <c>job:ID/PATH</c> from that job's last attempt, or from each row of that batch.</summary>
internal sealed class JobFileSource(
    Database database,
    RetryingJobStore jobStore,
    JobQueries queries,
    IJobFileReader reader,
    IOptions<FetchOptions> options,
    TimeProvider clock
) : IJobFileSource
{
    /// <summary>Long enough for the node that has the files to restart.</summary>
    private static readonly TimeSpan NodePatience = TimeSpan.FromMinutes(1);

    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    public async Task<IReadOnlyList<FoundFile>> FindAsync(Job job, JobAddress address, Fetch fetch)
    {
        var (caller, sources) = await AttemptAsync(
            () => database.ReadAsync(db => FindSourcesAsync(db, job, address)),
            fetch
        );
        var found = new List<FoundFile>();
        foreach (var (source, folder) in sources)
        {
            var files = await AttemptAsync(
                () =>
                    new JobFileFinder(reader, caller, source, options.Value.MaxFiles, fetch.Cancellation).FindAsync(
                        address.Path
                    ),
                fetch,
                folder
            );
            found.AddRange(
                files.Select(file => new FoundFile(
                    folder.Length > 0 ? Path.Join(folder, file.Name) : address.StagedName(file.Name),
                    $"job:{source.Id}/{file.Path}",
                    target => AttemptAsync(() => CopyAsync(caller, source, file, target, fetch), fetch)
                ))
            );
            if (found.Count > options.Value.MaxFiles)
                throw FetchException.TooMany(options.Value.MaxFiles);
        }

        return found;
    }

    private async Task<(Caller Caller, List<(Job Job, string Folder)> Sources)> FindSourcesAsync(
        PortalDb db,
        Job job,
        JobAddress address
    )
    {
        var caller = await db.ReaderForAsync(await db.ResubmitAsync(job), new Identity(job.OwnerKey, job.User));
        var source = await db.Set<Job>().FollowAsync(await queries.OpenAsync(caller, address.JobId));
        if (!source.State.IsFinal())
        {
            throw new FetchException(
                $"the job `{address.JobId}` is being run again. Run this one again when it has ended."
            );
        }
        if (!source.IsBatch)
        {
            // An attempt that was stopped before its start has no files, and the one before it has.
            var ran = db.Set<Job>().AttemptsOf(source.SeriesNumber).Where(attempt => attempt.Started != null);
            return (caller, [(await ran.OrderBy(attempt => attempt.Attempt).LastOrDefaultAsync() ?? source, "")]);
        }

        var batch = await db.Set<Batch>().SingleAsync(stored => stored.Number == source.SeriesNumber);
        if (batch.RowCount > options.Value.MaxFiles)
            throw FetchException.TooMany(options.Value.MaxFiles);

        // A batch that did not succeed gets here only under `afterAny`, which asks for whatever it made.
        var rows = await db.Set<Job>()
            .Where(row => row.BatchNumber == batch.Number && row.State == JobState.Succeeded)
            .ToListAsync();
        return rows.Count > 0
            ? (
                caller,
                [.. rows.OrderBy(row => row.RowNumber).Select(row => (row, batch.FolderOf(row.RowNumber!.Value)))]
            )
            : throw new FetchException($"no row of the batch `{address.JobId}` succeeded.");
    }

    private async Task<bool> CopyAsync(Caller caller, Job source, MatchedFile file, string target, Fetch fetch)
    {
        await using var copy = new FileStream(target, FileMode.Create, FileAccess.Write);
        await reader.CopyAsync(caller, source, file.Path, copy, fetch.Cancellation);
        fetch.Progress.Report($"{source.Id}/{file.Path}", copy.Length, copy.Length);
        return true;
    }

    /// <summary>Waits out an outage of the database or of a node, and words any refusal as staging does.</summary>
    private async Task<T> AttemptAsync<T>(Func<Task<T>> work, Fetch fetch, string rowFolder = "")
    {
        var began = clock.GetTimestamp();
        while (true)
        {
            try
            {
                return await jobStore.RetryAsync(work, fetch.Cancellation);
            }
            catch (PortalException error)
                when (error.Kind == Refusal.Unavailable && clock.GetElapsedTime(began) < NodePatience)
            {
                await Task.Delay(RetryDelay, clock, fetch.Cancellation);
            }
            catch (Exception error) when (error is PortalException || (error is FetchException && rowFolder.Length > 0))
            {
                throw new FetchException(
                    rowFolder.Length > 0 ? $"for {rowFolder}, {error.Message}" : error.Message,
                    error
                );
            }
        }
    }
}
