using Portal.Core.Access;
using Portal.Core.Archives;
using Portal.Core.Jobs;
using Portal.Core.Workflows.Runs;

namespace Portal.Core.Outputs;

/// <summary>Every read of a job's files starts here: listing, download, search and tail alike.</summary>
internal sealed class JobFiles(JobQueries jobs, JobFolderLocator folders)
{
    private const int MaxPathLength = 4096;

    /// <param name="path">Relative to the job's folder. Empty for the folder itself.</param>
    public async Task<JobFile> ResolveAsync(Caller caller, string jobId, string path)
    {
        var job = await jobs.OpenAsync(caller, jobId);
        if (job.IsBatch)
        {
            throw new PortalException(
                Refusal.NotFound,
                $"`{jobId}` is a batch, and only its rows have files: see its page, or `portal batch --help`."
            );
        }

        path = Normalize(path);
        var filter = caller.ReadsStagedFiles() ? null : await RunnerFiles.FilterForAsync(job, folders);
        if (filter is not null && !await folders.ReadAsync(job, folder => Task.FromResult(filter(folder)(path))))
        {
            throw new PortalException(
                Refusal.Forbidden,
                $"Only an analyst or an admin may read `{path}`. A runner gets a job's logs and downloads."
            );
        }

        return new JobFile(job, path, folders, filter);
    }

    private static string Normalize(string path)
    {
        if (path.Length > MaxPathLength)
            throw new PortalException(Refusal.Malformed, $"A path may have at most {MaxPathLength} characters.");

        var names = path.Split('/').Where(name => name is not ("" or ".")).ToList();
        if (path.StartsWith('/') || path.Contains('\0') || names.Contains(".."))
            throw JobFile.NotInside(path);

        return string.Join('/', names);
    }
}
