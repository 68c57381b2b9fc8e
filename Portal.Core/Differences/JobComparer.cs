using System.Security.Cryptography;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Persistence;
using Portal.Core.Registry;
using Portal.Core.Routing;
using Portal.Core.Workflows.Runs;

namespace Portal.Core.Differences;

/// <param name="Differences">In what Portal gave the two jobs. It does not see the content of the files that they fetched.</param>
internal sealed record JobComparison(Job Before, Job After, IReadOnlyList<TextDifference> Differences)
{
    public const string NoDifference =
        "Portal gave both the same script, variables, cluster, command and applications. "
        + "It does not see whether the files that they fetched, their secrets' values or their data were the same.";
}

/// <summary>Says how two jobs differ in all that they were given.</summary>
internal sealed class JobComparer(
    Database database,
    JobQueries jobs,
    AttachmentStore attachments,
    IOptions<AccessOptions> access
)
{
    /// <summary>The last job of the same saved job that succeeded before this one, among those that the caller may read.</summary>
    public async Task<string?> FindLastSuccessAsync(Caller caller, string id)
    {
        var job = await jobs.OpenAsync(caller, id);
        if (job.SavedJobNumber is null)
            return null;

        return await database.ReadAsync(db =>
            caller
                .ReadableJobs(access.Value)
                .Filter(db.Set<Job>())
                .Where(other => other.SavedJobNumber == job.SavedJobNumber && other.State == JobState.Succeeded)
                .Where(other => other.Updated <= job.Updated && other.Number != job.Number)
                .OrderByDescending(other => other.Updated)
                .Select(other => other.Id)
                .FirstOrDefaultAsync()
        );
    }

    /// <param name="beforeId">Null for the last success of the same saved job.</param>
    public async Task<JobComparison> CompareAsync(Caller caller, string? beforeId, string afterId)
    {
        beforeId ??= await FindLastSuccessAsync(caller, afterId)
            ?? throw new PortalException(
                Refusal.NotFound,
                $"`{afterId}` is no run of a saved job that succeeded before: name a job to compare it with."
            );
        var before = await jobs.OpenWithDetailsAsync(caller, beforeId);
        var after = await jobs.OpenWithDetailsAsync(caller, afterId);
        return new JobComparison(
            before,
            after,
            TextDifference.Between(await DescribeAsync(before), await DescribeAsync(after))
        );
    }

    private static void AddPlacement(Description description, Placement? placement)
    {
        description.Add("Cluster", placement is null ? "none was found" : Label(placement.Cluster));
        if (placement is null)
            return;

        description.Add("Command", Label(placement.Command));
        description.AddList("Applications", placement.Applications.Select(Label));
        description.Add("Memory given", $"{placement.MemoryMb} MB");
        description.AddList("Settings of the cluster", SettingsOf(placement.Cluster));
        description.AddList("Settings of the command", SettingsOf(placement.Command));
        description.AddList(
            "Settings of the applications",
            placement.Applications.SelectMany(app => SettingsOf(app).Select(line => $"{app.Name}: {line}"))
        );
    }

    private static string Label(Resource resource) => $"{resource.Name}, version {resource.Version} ({resource.Id})";

    private static IEnumerable<string> SettingsOf(Resource resource) =>
        ResourceFields
            .Of(resource)
            .Where(field => ResourceFields.ThatJobsRunWith.Contains(field.Key))
            .Select(field => $"{field.Key}: {field.Value}");

    private async Task<Description> DescribeAsync(Job job)
    {
        var (description, details, run) = (new Description(), job.Details, WorkflowJobs.RunOf(job));
        foreach (var file in details.Attachments)
        {
            var upload = run?.Uploads.FirstOrDefault(upload => upload.Attachment == file.Name);
            description.Add(
                $"File {(upload is null ? file.Name : $"{upload.Input}/{upload.Name}")}",
                await DescribeAsync(job, file)
            );
        }

        description.AddEach("Variable", details.Request.Options.Env);
        if (run is null)
        {
            description.AddRequest(details.Request);
        }
        else
        {
            description.AddList(
                "Workflow",
                run.Others.Prepend(run.App).Select(app => $"{app.Id} {app.Version}, package {$"{app.Package:N}"[^8..]}")
            );
            description.AddEach("Input", run.Values);
            description.AddOptions(details.Request.Options);
        }

        AddPlacement(description, details.Placement);
        description.AddList(
            "Secrets given",
            details.Secrets?.Select(secret => $"{secret.Name} of {secret.Owner.Mention}")
        );
        description.Add("Owner", job.User);
        return description;
    }

    private async Task<string> DescribeAsync(Job job, Attachment file)
    {
        try
        {
            await using var content = await attachments.OpenAsync(job, file, CancellationToken.None);
            if (file.Size > FileText.MaxBytes)
                return FileText.Summary(file.Size, Convert.ToHexStringLower(await SHA256.HashDataAsync(content)));

            var bytes = new byte[file.Size];
            await content.ReadExactlyAsync(bytes);
            return FileText.Of(bytes) ?? FileText.Summary(file.Size, Convert.ToHexStringLower(SHA256.HashData(bytes)));
        }
        catch (PortalException gone) when (gone.Kind == Refusal.NotFound)
        {
            // With the job's id, so that two files that are both gone do not pass for the same.
            return $"(no longer stored for {job.Id})";
        }
    }
}
