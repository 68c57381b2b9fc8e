using System.Security.Claims;
using System.Text.Json;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Extensions.Options;
using Portal.Api.Jobs;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Batches;
using Portal.Core.Workflows.Runs;

namespace Portal.Api.Workflows;

/// <summary>
/// Runs a workflow from a multipart form, whose fields are its inputs, or from a JSON object of the same.
/// </summary>
internal static class RunEndpoints
{
    public static async Task<Accepted<StartedBody>> SubmitAsync([AsParameters] RunRequest run, AttachmentStore store)
    {
        using var attachments = store.Begin();
        var entries = await ReadAsync(run, attachments);
        var job = await run.Submitter.SubmitAsync(
            run.Context.User.ToCaller(),
            entries,
            run.Name,
            JobSubmission.OriginOf(run.Context),
            run.Context.RequestAborted
        );
        return TypedResults.Accepted(run.Context.Request.Url(JobEndpoints.Collection, job.Id), new StartedBody(job.Id));
    }

    /// <summary>
    /// Checks the same request and stores nothing, so a client can send its files empty, and learn of a mistake before
    /// a long upload.
    /// </summary>
    public static async Task<VerdictBody> ValidateAsync([AsParameters] RunRequest run) =>
        new(
            await run.Submitter.CheckAsync(
                run.Context.User.ToCaller(),
                await ReadAsync(run, attachments: null),
                run.Name,
                run.Context.RequestAborted
            )
        );

    public static async Task<RunStatus> StatusAsync(string id, ClaimsPrincipal user, RunReports reports)
    {
        var status = await reports.ReadAsync(user.ToCaller(), id);
        return status with
        {
            Outputs =
            [
                .. status.Outputs.Select(output => output with { Description = AuthorHtml.ToText(output.Description) }),
            ],
        };
    }

    public static async Task<FormEntries> ReadAsync(RunRequest run, AttachmentSet? attachments)
    {
        var entries = await ReadBodyAsync(run, attachments);
        entries.JobId = run.JobId;
        if (run.Resume is { } earlier)
            await run.Submitter.ResumeAsync(run.Context.User.ToCaller(), entries, earlier);

        return entries;
    }

    private static async Task<FormEntries> ReadBodyAsync(RunRequest run, AttachmentSet? attachments)
    {
        var caller = run.Context.User.ToCaller();
        var request = run.Context.Request;
        var cancellation = run.Context.RequestAborted;
        run.Context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            run.Options.Value.MaxTotalAttachmentBytes + BatchRequest.MaxBytes;
        var entries = await run.Submitter.BeginAsync(
            caller,
            await run.Forms.OpenAsync(caller, run.Id, run.Version, cancellation),
            attachments,
            run.From
        );
        if (MultipartParts.IsMultipart(request))
        {
            await MultipartParts.ReadAsync(request, async part =>
            {
                if (part.FileName.Length > 0)
                {
                    await entries.AddFileAsync(part.Name, part.FileName, part.Content, cancellation);
                }
                else if (part.Name == RequestMetadata.Field)
                {
                    var options = await JsonBodies.ReadJsonAsync<object>(
                        part.Content,
                        cancellation,
                        BatchRequest.MaxBytes
                    );
                    entries.Options = RequestMetadata.Parse($"{options}");
                }
                else
                {
                    await entries.AddValueAsync(
                        part.Name,
                        await part.ReadTextAsync(FormEntries.MaxValueLength, cancellation),
                        cancellation
                    );
                }
            });
            return entries;
        }

        foreach (var (field, value) in await request.ReadOptionalJsonAsync<Dictionary<string, JsonElement>>() ?? [])
        {
            if (field == RequestMetadata.Field)
                entries.Options = RequestMetadata.Parse(value.GetRawText());
            else if (value.ValueKind != JsonValueKind.Null)
                await entries.AddValueAsync(field, ScalarText.Of(field, value)!, cancellation);
        }

        return entries;
    }

    /// <param name="Name">The job's.</param>
    /// <param name="From">The id of an earlier run, whose uploads may be kept.</param>
    /// <param name="Resume">The id of a failed run, from whose work folder Nextflow goes on.</param>
    /// <param name="JobId">No two jobs have the same, so a request that is sent again starts nothing twice.</param>
    internal sealed record RunRequest(
        string Id,
        string? Version,
        string? Name,
        string? From,
        string? Resume,
        string? JobId,
        HttpContext Context,
        WorkflowForms Forms,
        WorkflowSubmitter Submitter,
        IOptions<JobOptions> Options
    );

    internal sealed record StartedBody(string Id);

    internal sealed record VerdictBody(IReadOnlyList<Problem> Problems);
}
