using Microsoft.Extensions.Options;
using Portal.Core.Files;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Waits;
using Portal.Core.Persistence;
using Portal.Core.Storage;

namespace Portal.Core.Execution.Staging;

/// <summary>
/// Fetches a job's setup files, configs and dependencies. All target paths are reserved before the first copy begins.
/// </summary>
internal sealed class JobFetcher(
    FileSources sources,
    IJobFileSource otherJobs,
    StoredFileSource storedFiles,
    ScratchSpace scratchSpace,
    JobStore jobStore,
    IOptions<FetchOptions> options,
    IOptions<JobOptions> jobOptions,
    TimeProvider clock
)
{
    /// <returns>The setup files, relative to the job's folder, in the order in which they are sourced.</returns>
    public async Task<IReadOnlyList<string>> FetchAsync(Job job, StagingArea area, CancellationToken cancellation)
    {
        var wanted = WantedFile.Of(job).ToList();
        if (wanted.Count == 0)
            return [];

        await using var progress = new StagingProgress(job, jobStore, clock);
        try
        {
            return await FindAndCopyAsync(job, wanted, area, progress, cancellation);
        }
        catch (StagingException error) when (StorageFaults.IsDiskFull(error))
        {
            throw new StagingException(error.Message, error) { FetchBytes = progress.Bytes.Bytes.Total };
        }
    }

    private async Task<IReadOnlyList<string>> FindAndCopyAsync(
        Job job,
        List<WantedFile> wanted,
        StagingArea area,
        StagingProgress progress,
        CancellationToken cancellation
    )
    {
        using var scratch = scratchSpace.Begin();
        using var failed = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var found = new IReadOnlyList<FoundFile>[wanted.Count];
        var count = 0;
        await InParallelAsync(wanted.Index(), failed, each => each.Item.WithErrorContextAsync(async () =>
            {
                var fetch = new Fetch(each.Item.ByAdmin, progress.Bytes, scratch, failed.Token);
                found[each.Index] =
                    JobAddress.Parse(each.Item.Uri) is { } address ? await otherJobs.FindAsync(job, address, fetch)
                    : FilesAddress.IsOne(each.Item.Uri) ? await storedFiles.FindAsync(job, each.Item, fetch)
                    : await sources.FindAsync(each.Item.Uri, fetch);
                if (each.Item.IsSetupFile && found[each.Index].Count != 1)
                {
                    throw new FetchException(
                        $"it stands for {Wording.Count(found[each.Index].Count, "file")}. Name one."
                    );
                }

                if (Interlocked.Add(ref count, found[each.Index].Count) > options.Value.MaxFiles)
                    throw FetchException.TooMany(options.Value.MaxFiles);
            }));

        var copies = new List<(WantedFile Want, FoundFile File, bool OfMany, string Target)>();
        foreach (var (want, files) in wanted.Zip(found))
        {
            foreach (var file in files)
            {
                if (area.Reserve(want.Folder, file.Name, want.What, file.Source) is { } target)
                    copies.Add((want, file, files.Count > 1, target));
            }
        }

        progress.Expect(copies.Count);
        await InParallelAsync(copies, failed, copy => copy.Want.WithErrorContextAsync(
                async () =>
                {
                    await copy.File.CopyAsync(copy.Target);
                    if (copy.Want.IsSetupFile)
                        SetupText.Normalize(copy.Target);

                    progress.FileDone();
                },
                copy.OfMany ? copy.File.Name : null
            ));

        var dependencies = copies
            .Where(copy => copy.Want.IsDependency)
            .Select(copy => (copy.Target, FileAddress.Shown(copy.Want.Uri)));
        LargeDependencies.Record(area.Root, dependencies, jobOptions.Value.MaxArchivedDependencyBytes);
        return
        [
            .. copies.Where(copy => copy.Want.IsSetupFile).Select(copy => Path.Join(copy.Want.Folder, copy.File.Name)),
        ];
    }

    /// <summary>
    /// The first failure stops the rest and is the one that is thrown. Nothing still runs when this returns.
    /// </summary>
    private async Task InParallelAsync<T>(IEnumerable<T> items, CancellationTokenSource failed, Func<T, Task> work)
    {
        Exception? first = null;
        await Parallel.ForEachAsync(
            items,
            new ParallelOptions { MaxDegreeOfParallelism = options.Value.ParallelFetches },
            async (item, _) =>
            {
                try
                {
                    failed.Token.ThrowIfCancellationRequested();
                    await work(item);
                }
                catch (Exception error)
                {
                    if (Interlocked.CompareExchange(ref first, error, null) is null)
                        await failed.CancelAsync();
                }
            }
        );
        if (first is not null)
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(first);
    }
}
