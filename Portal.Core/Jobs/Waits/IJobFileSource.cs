using Portal.Core.Files;

namespace Portal.Core.Jobs.Waits;

/// <summary>Lets staging ask the features that read jobs' files, which build on it, for another job's.</summary>
internal interface IJobFileSource
{
    /// <param name="job">The job that is being staged.</param>
    /// <exception cref="FetchException">Nothing is at the address, or the job's owner may not read it.</exception>
    Task<IReadOnlyList<FoundFile>> FindAsync(Job job, JobAddress address, Fetch fetch);
}
