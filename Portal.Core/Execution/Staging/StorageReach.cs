using Microsoft.Extensions.Options;
using Portal.Core.Jobs;
using Portal.Core.Storage;

namespace Portal.Core.Execution.Staging;

/// <summary>Says whether a job could follow a link into the storage, or needs a copy.</summary>
internal sealed class StorageReach(IOptions<StorageOptions> storage, IOptions<JobOptions> jobs)
{
    /// <summary>Where only the jobs' folders were put on a shared file system, another machine may not see the storage.</summary>
    public bool Includes(Job job) =>
        job.Executor == "local" || storage.Value.Root.Length > 0 || string.IsNullOrEmpty(jobs.Value.Root);
}
