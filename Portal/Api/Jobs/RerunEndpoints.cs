using System.Net.Mime;
using System.Security.Claims;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Workflows.Runs;
using Portal.Http;

namespace Portal.Api.Jobs;

/// <summary>What a form needs to start from an earlier job.</summary>
/// <param name="MetadataText">As it was written. Parsed by JavaScript, its large numbers would lose digits.</param>
/// <param name="Options">What goes under <c>metadata.portal</c>. <paramref name="MetadataText"/> lacks it.</param>
internal sealed record JobTemplateBody(
    JobRequestBody Request,
    string? MetadataText,
    IReadOnlyList<Attachment> Attachments,
    RequestOptions Options
);

/// <summary>The <c>reuse</c> part of a submission: attachments to copy from an earlier job.</summary>
internal sealed record ReuseBody(string? Job, IReadOnlyList<string?>? Attachments);

internal static class RerunEndpoints
{
    public static void MapReruns(this IEndpointRouteBuilder routes)
    {
        var job = routes.MapGroup("/api/portal/jobs/{id}").WithTags(ApiTags.MoreOnJobs);
        job.MapPost("rerun", async (string id, HttpContext context, JobReruns reruns) =>
            {
                var again = await reruns.RunAgainAsync(context.User.ToCaller(), id, JobSubmission.OriginOf(context));
                return TypedResults.Accepted(context.Request.Url(JobEndpoints.Collection, again.Id));
            })
            .WithSummary("Run a job again, with its attachments");
        job.MapGet(
                "template",
                async (string id, ClaimsPrincipal user, JobQueries queries, RunInputQueries inputs, JobReruns reruns) =>
                {
                    var earlier = await queries.OpenWithDetailsAsync(user.ToCaller(), id);
                    var request = await reruns.RequestFromAsync(user.ToCaller(), earlier);
                    return new JobTemplateBody(
                        JobRequestBody.From(
                            request with
                            {
                                Metadata = null,
                                Options = RequestOptions.None,
                            },
                            earlier.Created,
                            []
                        ),
                        await inputs.ReadMetadataAsync(user.ToCaller(), earlier),
                        earlier.Details.Attachments,
                        request.Options
                    );
                }
            )
            .WithSummary("Read a job's request, to submit another like it")
            .WithDescription("Submit the copy with `from` set to this job's id, so that it gets no more rights.");

        // Always a download of bytes, so that a user's HTML never runs in Portal's origin.
        job.MapGet("attachments/{name}", async (string id, string name, ClaimsPrincipal user, JobReruns reruns) =>
                TypedResults.Stream(
                    await reruns.OpenAttachmentAsync(user.ToCaller(), id, name),
                    MediaTypeNames.Application.Octet,
                    name
                )
            )
            .WithSummary("Download an attachment as it was sent")
            .ProducesFile(MediaTypeNames.Application.Octet);
    }

    /// <returns>The earlier job.</returns>
    public static async Task<Job> ReuseAsync(HttpContext context, Stream part, AttachmentSet target)
    {
        if (
            await JsonBodies.ReadJsonAsync<ReuseBody>(part, context.RequestAborted)
            is not { Job: { } id, Attachments: { } names }
        )
        {
            throw new PortalException(
                Refusal.Malformed,
                "The `reuse` part is incomplete: give the earlier job's id as `job`, "
                    + "and a list of file names as `attachments`."
            );
        }

        var reruns = context.RequestServices.GetRequiredService<JobReruns>();
        return await reruns.CopyAttachmentsAsync(
            context.User.ToCaller(),
            id,
            names.OfType<string>(),
            target,
            context.RequestAborted
        );
    }
}
