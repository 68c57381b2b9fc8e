namespace Portal.Core.Jobs;

/// <summary>Lets a feature that builds on jobs add files to a job's folder, before its run script is written.</summary>
internal interface IStagingHook
{
    /// <returns>Setup files to source before any other, relative to the folder.</returns>
    /// <exception cref="PortalException">The job cannot be staged. The message becomes the job's.</exception>
    Task<IReadOnlyList<string>> StageAsync(Job job, string folder, CancellationToken cancellation);
}
