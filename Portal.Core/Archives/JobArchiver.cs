using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Execution.Staging;
using Portal.Core.Files;
using Portal.Core.FollowUps;
using Portal.Core.Jobs;
using Portal.Core.Linux;
using Portal.Core.Persistence;
using Portal.Core.Registry;

namespace Portal.Core.Archives;

/// <summary>After a job: deletes its resources' dependencies, and archives the rest of its folder.</summary>
internal sealed class JobArchiver(
    JobDirectories directories,
    ArchiveStore store,
    Database database,
    IOptions<ArchiveOptions> options
) : IFollowUpHandler
{
    public const string KindName = "archive";

    public string Kind => KindName;

    public bool NeedsJobFolder => true;

    public bool IsEnabled => true;

    public int Parallelism => 2;

    /// <summary>Retried for ever. Clean-up keeps the folder until the archive is written.</summary>
    public TimeSpan RetryWindow => TimeSpan.MaxValue;

    public async Task<bool> HandleAsync(Job job, CancellationToken cancellation)
    {
        using var folder = job.HasFolder ? PinnedPath.Of(directories.PathOf(job)) : null;
        if (folder is not { Status.IsFolder: true })
            return false;

        try
        {
            if (job.ArchiveLocation is null)
            {
                await DedicatedThread.RunAsync(() => DeleteDependencies(job));
                return false;
            }

            await store.SaveAsync(job, Pack, cancellation);
            return true;
        }
        catch (Exception error) when (error is FetchException or IOException or UnauthorizedAccessException)
        {
            throw new FollowUpException(error.Message, error);
        }

        void Pack(Stream archive)
        {
            DeleteDependencies(job);
            var large = LargeDependencies.Read(directories.Open(job)).ToLookup(dependency => dependency.Inode);
            FolderPacker.Pack(folder, archive, options.Value.MaxBytes, cancellation, (path, status) =>
                WhyLeftOut(job, large[status.Identity.Inode], path, status)
            );
        }
    }

    public Task RecordAsync(IReadOnlyList<long> numbers) =>
        database.WriteAsync(db =>
            db.Set<Job>()
                .Where(job => numbers.Contains(job.Number))
                .ExecuteUpdateAsync(row => row.SetProperty(job => job.IsArchived, true))
        );

    /// <summary>One that the job has moved counts as its result. Only a workflow's are moved by Portal, to its inputs.</summary>
    private static string? WhyLeftOut(Job job, IEnumerable<LargeDependency> candidates, string path, FileStatus status)
    {
        var isInput = job.IsWorkflowRun && path.StartsWith("input/", StringComparison.Ordinal);
        return
            candidates.FirstOrDefault(large => large.IsUnchanged(status) && (large.Path == path || isInput)) is { } same
            ? $"it is a dependency of {Wording.Size(same.Size)} from {same.Source}, which the job did not change"
            : null;
    }

    private void DeleteDependencies(Job job)
    {
        if (!options.Value.DeleteDependencies)
            return;

        foreach (var resource in JobLayout.ContributorsOf(job).Where(contributor => contributor.Definition is Resource))
        {
            try
            {
                directories.Open(job).Delete(resource.DependencyFolder);
            }
            catch (IOException)
            {
                // Archive the job anyway. Clean-up will hit the same error, and report it.
            }
        }
    }
}
