using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Storage;

namespace Portal.Core.Outputs;

/// <summary>Copies a job's result into a file area, where it outlives the job.</summary>
internal sealed class FileKeeper(JobQueries jobs, IJobFileReader reader, ResumableUploads uploads)
{
    public async Task<UploadStatus> KeepAsync(
        Caller caller,
        string jobId,
        string path,
        FilesAddress target,
        bool replaces,
        CancellationToken cancellation
    )
    {
        var job = await jobs.OpenAsync(caller, jobId);
        var beside = await reader.ListAsync(caller, job, Path.GetDirectoryName(path) ?? "", cancellation);
        var file = beside?.FirstOrDefault(entry => !entry.IsFolder && entry.Name == Path.GetFileName(path))
            ?? throw new PortalException(Refusal.NotFound, $"The job `{jobId}` has no file {Wording.Quote(path)}.");
        return await uploads.AddAsync(caller, target, file.Size, replaces, copy =>
            reader.CopyAsync(caller, job, path, copy, cancellation)
        );
    }
}
