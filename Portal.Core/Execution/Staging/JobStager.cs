using Microsoft.Extensions.Options;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;

namespace Portal.Core.Execution.Staging;

/// <summary>Builds a job's folder: its files, its empty logs and its run script.</summary>
internal sealed class JobStager(
    JobDirectories directories,
    AttachmentStore attachments,
    JobFetcher fetcher,
    RetryingJobStore jobStore,
    IEnumerable<IStagingHook> hooks,
    IOptions<JobOptions> options
)
{
    /// <param name="resumed">Whether an earlier server began this job, and may have left half a folder.</param>
    public async Task StageAsync(Job job, bool resumed, CancellationToken cancellation)
    {
        try
        {
            await EnsureFolderIsFreeAsync(job, resumed, cancellation);
            var (area, setupFiles) = await FillWithRetryAsync(job, cancellation);
            setupFiles.AddRange(await fetcher.FetchAsync(job, area, cancellation));
            var script = Path.Combine(area.Root, JobDirectories.RunScript);
            var text = RunScript.For(job, area.Root, setupFiles, options.Value.KillGraceSeconds);
            await File.WriteAllTextAsync(script, text, cancellation);
            File.SetUnixFileMode(script, DataFolder.OwnerOnly);
        }
        catch (PortalException gone)
        {
            throw new StagingException(gone.Message, gone);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StagingException(
                $"The job's folder could not be written: {error.Message} Ask an admin to check the disk.",
                error
            );
        }
    }

    /// <summary>
    /// Attachments and workflows may come from the database, so this starts over after a database outage.
    /// </summary>
    private Task<(StagingArea Area, List<string> SetupFiles)> FillWithRetryAsync(
        Job job,
        CancellationToken cancellation
    )
    {
        var tries = 0;
        return jobStore.RetryAsync(
            async () =>
            {
                if (tries++ > 0)
                {
                    // On a shared file system, the folder may by now be that of a node that has adopted the job.
                    await jobStore.RequireOwnAsync(job.Number, cancellation);
                    directories.Open(job).Delete();
                }

                return await FillAsync(job, cancellation);
            },
            cancellation
        );
    }

    private async Task<(StagingArea Area, List<string> SetupFiles)> FillAsync(Job job, CancellationToken cancellation)
    {
        var area = CreateFolder(job);
        var setupFiles = new List<string>();
        foreach (var attachment in job.Details.Attachments)
        {
            cancellation.ThrowIfCancellationRequested();
            await attachments.CopyAsync(
                job,
                attachment,
                area.Reserve(attachment.Name, $"the attachment `{attachment.Name}`"),
                cancellation
            );
        }

        foreach (var hook in hooks)
            setupFiles.AddRange(await hook.StageAsync(job, area.Root, cancellation));

        return (area, setupFiles);
    }

    private async Task EnsureFolderIsFreeAsync(Job job, bool resumed, CancellationToken cancellation)
    {
        var root = directories.PathOf(job);
        if (job.HasFolder && !Path.Exists(root))
            return;

        if (resumed && job.HasFolder)
        {
            directories.Open(job).Delete();
            return;
        }

        // The folder is not this job's. Record that, so that it is never served, archived or cleaned up with the job.
        job.HasFolder = false;
        await jobStore.ChangeAsync(job.Number, current => current.HasFolder = false, cancellation);
        throw new StagingException(
            $"The folder {root} exists already, and is not this job's: choose another id, or ask an admin to remove it."
        );
    }

    private StagingArea CreateFolder(Job job)
    {
        var root = directories.PathOf(job);
        Directory.CreateDirectory(root, DataFolder.OwnerOnly);
        Directory.CreateDirectory(Path.Combine(root, JobLayout.Applications));
        Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(root, JobDirectories.SetupLog))!);
        foreach (var log in (string[])[JobDirectories.Stdout, JobDirectories.Stderr, JobDirectories.SetupLog])
        {
            File.OpenHandle(Path.Combine(root, log), FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite)
                .Dispose();
        }

        var area = new StagingArea(root);
        foreach (var contributor in JobLayout.ContributorsOf(job))
        {
            area.AddFolder(contributor.ConfigFolder);
            area.AddFolder(contributor.DependencyFolder);
        }

        return area;
    }
}
