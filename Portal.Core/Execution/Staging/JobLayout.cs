using Portal.Core.Jobs;
using Portal.Core.Registry;

namespace Portal.Core.Execution.Staging;

/// <summary>
/// A cluster, application, command or request that adds files to a job, and the folders that they go into.
/// </summary>
/// <param name="Label">For messages, such as "the cluster `prod`".</param>
internal sealed record Contributor(
    string Label,
    Definition Definition,
    string Folder,
    string ConfigFolder,
    string DependencyFolder
);

/// <summary>The layout of a job's folder, which is Genie's. Paths are relative to that folder.</summary>
internal static class JobLayout
{
    public const string Applications = "genie/applications";

    /// <summary>Names the setup file that is being sourced, and is emptied before the command starts.</summary>
    public const string SetupProgress = "genie/logs/setup.current";

    /// <summary>Stands in <see cref="SetupProgress"/> while the filter for secrets starts. No file has this name.</summary>
    public const string FilterStep = "/filter";

    /// <summary>In the same file, while the command is being verified.</summary>
    public const string VerifyStep = "/verify";

    public static string FolderOf(Resource resource) =>
        resource switch
        {
            Cluster => $"genie/cluster/{resource.Id}",
            Command => $"genie/command/{resource.Id}",
            _ => $"{Applications}/{resource.Id}",
        };

    /// <summary>In setup order: the cluster, each application, the command, the job.</summary>
    public static IEnumerable<Contributor> ContributorsOf(Job job)
    {
        foreach (var resource in job.Details.Placement!.Resources)
        {
            var folder = FolderOf(resource);
            yield return new Contributor(
                resource.Mention,
                resource,
                folder,
                $"{folder}/config",
                $"{folder}/dependencies"
            );
        }

        yield return new Contributor("the job", job.Details.Request, "", "", "");
    }
}
