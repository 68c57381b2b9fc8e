using Portal.Core.Files;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;

namespace Portal.Core.Execution.Staging;

/// <summary>Builds a job's folder: its files, its empty logs and its run script.</summary>
internal sealed class JobStager(JobDirectories directories, AttachmentStore attachments)
{
    /// <param name="again">Whether an earlier server began this job, and may have left half a folder.</param>
    public async Task StageAsync(Job job, bool again, CancellationToken cancellation)
    {
        try
        {
            var area = CreateFolder(job, again);
            foreach (var attachment in job.Details.Attachments)
            {
                cancellation.ThrowIfCancellationRequested();
                File.Copy(attachments.PathOf(job, attachment), area.Reserve(attachment.Name, $"the attachment `{attachment.Name}`"));
            }

            var setupFiles = new List<string>();
            foreach (var contributor in JobLayout.ContributorsOf(job)) Stage(contributor, area, setupFiles, cancellation);

            var script = Path.Combine(area.Root, JobDirectories.RunScript);
            await File.WriteAllTextAsync(script, RunScript.For(job, area.Root, setupFiles), cancellation);
            File.SetUnixFileMode(script, DataFolder.OwnerOnly);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StagingException($"The job's folder could not be written: {error.Message} Ask an admin to check the disk.", error);
        }
    }

    private static void Stage(Contributor contributor, StagingArea area, List<string> setupFiles, CancellationToken cancellation)
    {
        Directory.CreateDirectory(Path.Combine(area.Root, contributor.ConfigFolder));
        Directory.CreateDirectory(Path.Combine(area.Root, contributor.DependencyFolder));
        if (contributor.Definition.SetupFile is { } setupFile) setupFiles.Add(Fetch("setup file", setupFile, contributor.Folder));
        foreach (var config in contributor.Definition.Configs) Fetch("config", config, contributor.ConfigFolder);
        foreach (var dependency in contributor.Definition.Dependencies) Fetch("dependency", dependency, contributor.DependencyFolder);

        string Fetch(string kind, string uri, string folder)
        {
            cancellation.ThrowIfCancellationRequested();
            var what = $"the {kind} `{uri}` of {contributor.Label}";
            try
            {
                var source = LocalFiles.Resolve(uri);
                var path = Path.Combine(folder, Path.GetFileName(source));
                File.Copy(source, area.Reserve(path, what));
                return path;
            }
            catch (Exception error) when (error is FetchException or IOException or UnauthorizedAccessException)
            {
                throw new StagingException($"Cannot fetch {what}: {error.Message}", error);
            }
        }
    }

    private StagingArea CreateFolder(Job job, bool again)
    {
        var root = directories.PathOf(job);
        if (Path.Exists(root))
        {
            if (!again) throw new StagingException($"The folder {root} exists already, and is not this job's: choose another id, or ask an admin to remove it.");
            Directory.Delete(root, recursive: true);
        }

        Directory.CreateDirectory(root, DataFolder.OwnerOnly);
        Directory.CreateDirectory(Path.Combine(root, JobLayout.Applications));
        Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(root, JobDirectories.SetupLog))!);
        foreach (var log in (string[])[JobDirectories.Stdout, JobDirectories.Stderr, JobDirectories.SetupLog]) File.OpenHandle(Path.Combine(root, log), FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite).Dispose();
        return new StagingArea(root);
    }
}
