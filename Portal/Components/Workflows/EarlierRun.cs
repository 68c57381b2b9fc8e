using Portal.Core.Jobs;
using Portal.Core.Workflows.Runs;

namespace Portal.Components.Workflows;

/// <summary>What was entered for a run, which "Run again" fills in.</summary>
internal sealed record EarlierRun(
    string WorkflowId,
    string Version,
    string Name,
    IReadOnlyDictionary<string, string> Values,
    ILookup<string, KnownFile> Uploads,
    ILookup<string, string> StoredAddresses
)
{
    /// <summary>Each as <c>INPUT=job:ID/PATH</c>.</summary>
    public IReadOnlyList<string> JobFiles { get; init; } = [];

    /// <summary>Null for a job that is no workflow's run.</summary>
    public static EarlierRun? Of(Job job)
    {
        if (WorkflowJobs.RunOf(job) is not { } run)
            return null;

        var sizes = job.Details.Attachments.ToDictionary(attachment => attachment.Name, attachment => attachment.Size);
        var uploads = run
            .Uploads.Where(upload => sizes.ContainsKey(upload.Attachment))
            .ToLookup(
                upload => upload.Input,
                upload => new KnownFile(upload.Name, sizes.GetValueOrDefault(upload.Attachment))
            );

        // The others came from jobs or file areas, in the order of the request's dependencies.
        var jobFiles = run
            .Uploads.Where(upload => !sizes.ContainsKey(upload.Attachment))
            .Zip(job.Details.Request.Dependencies)
            .Where(pair => pair.First.Address is null)
            .Select(pair => $"{pair.First.Input}={pair.Second}");
        var stored = run
            .Uploads.Where(upload => upload.Address is not null)
            .ToLookup(upload => upload.Input, upload => upload.Address!);
        return new EarlierRun(run.App.Id, run.App.Version, job.Name, run.Values, uploads, stored)
        {
            JobFiles = [.. jobFiles],
        };
    }
}
