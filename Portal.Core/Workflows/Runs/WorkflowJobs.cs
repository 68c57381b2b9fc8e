using System.Text.Json;
using Portal.Core.Jobs;
using Portal.Core.Registry;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running;

namespace Portal.Core.Workflows.Runs;

/// <summary>The workflow command, and what a job of it stores about its run.</summary>
internal static class WorkflowJobs
{
    public const string Tag = "workflow";
    public const string CommandTag = "type:workflow";

    private const string CommandId = "workflow";

    /// <summary>What was submitted for a workflow's run. Null for any other job, whatever its metadata says.</summary>
    public static WorkflowRun? RunOf(Job job) => job.IsWorkflowRun ? RunOf(job.Details.Request) : null;

    /// <param name="request">One that Portal has made from a workflow's form.</param>
    public static WorkflowRun? RunOf(JobRequest request)
    {
        if (request.Metadata is not { } metadata)
            return null;

        // Format 1 took any job with the tag for a run, so the metadata of a migrated job may be a user's own.
        try
        {
            var run = JsonSerializer.Deserialize(metadata, RunJson.Default.RunMetadata)?.Workflow;
            return run is not null && IsWellFormed(run) ? run : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public static bool OffersWorkflows(this RegistrySnapshot registry) => registry.ClustersWithWorkflows().Any();

    public static IEnumerable<Cluster> ClustersWithWorkflows(this RegistrySnapshot registry) =>
        registry
            .All<Cluster>()
            .Where(cluster => cluster.CommandIds.Any(id => registry.Get<Command>(id).Tags.Contains(CommandTag)));

    /// <summary>Adds the workflow command to a cluster, registering the command first if needed.</summary>
    public static RegistrySnapshot OfferWorkflows(this RegistrySnapshot registry, string clusterId, string user)
    {
        var id = registry.All<Command>().FirstOrDefault(command => command.Tags.Contains(CommandTag))?.Id;
        if (id is null)
        {
            id = CommandId;
            registry = registry.Add(
                new Command
                {
                    Id = id,
                    Name = CommandId,
                    User = user,
                    Version = "1",
                    Description = "Runs the steps of an installed workflow. Start one from the Workflows page.",
                    Status = SoftwareStatus.Active,
                    Tags = [CommandTag],
                    Executable = $"\"${PortalProgram.Variable}\" workflow run-steps",
                }
            );
        }

        return registry.Change<Cluster>(clusterId, cluster =>
            cluster with
            {
                CommandIds = [.. cluster.CommandIds.Union([id])],
            }
        );
    }

    private static bool IsWellFormed(WorkflowRun run) =>
        run.Others.All(app => app is not null && Names.IsFileName(app.Id))
        && run.Uploads.All(upload => upload is not null)
        && run.Values.Values.All(value => value is not null);
}
