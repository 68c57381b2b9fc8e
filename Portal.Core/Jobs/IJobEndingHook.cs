using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>Lets a feature that builds on jobs save rows of its own in the commit that ends a job.</summary>
internal interface IJobEndingHook
{
    /// <summary>
    /// Runs while other writers wait, and again if the commit is retried. It should only add rows, or record figures.
    /// </summary>
    /// <param name="job">The ended job's row, without its details.</param>
    void OnEnding(PortalDb db, Job job);
}
