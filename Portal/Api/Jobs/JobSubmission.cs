using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Extensions.Options;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;

namespace Portal.Api.Jobs;

/// <summary><c>POST /api/v3/jobs</c>, as JSON or as a multipart form with attachments.</summary>
internal static class JobSubmission
{
    public static async Task<Accepted> SubmitAsync(HttpContext context, JobSubmitter submitter, AttachmentStore store, IOptions<JobOptions> options)
    {
        var caller = context.User.ToCaller();

        // Core checks this too, but only after the upload.
        caller.Require(Role.Analyst, "submit a job");

        using var attachments = store.Begin();
        var body = MultipartParts.IsMultipart(context.Request)
            ? await ReadFormAsync(context, attachments, options.Value.MaxTotalAttachmentBytes)
            : await context.Request.ReadJsonAsync<JobRequestBody>();
        var job = await submitter.SubmitAsync(caller, body.ToRequest(), attachments, OriginOf(context));
        return TypedResults.Accepted(context.Request.Url(JobEndpoints.Collection, job.Id));
    }

    public static JobOrigin OriginOf(HttpContext context)
    {
        static string? Shorten(string? text) => string.IsNullOrEmpty(text) ? null : text[..Math.Min(text.Length, Limits.Uri)];

        var forwardedFor = context.Request.Headers["X-Forwarded-For"].FirstOrDefault()?.Split(',')[0].Trim();
        return new JobOrigin(Shorten(forwardedFor) ?? context.Connection.RemoteIpAddress?.ToString(), Shorten(context.Request.Headers.UserAgent));
    }

    private static async Task<JobRequestBody> ReadFormAsync(HttpContext context, AttachmentSet attachments, long maxAttachmentBytes)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = maxAttachmentBytes + (2L * JsonBodies.MaxBytes);

        JobRequestBody? body = null;
        await MultipartParts.ReadAsync(context.Request, async part =>
        {
            // By name alone: clients give the request part an empty file name, or none.
            if (part.Name == "request") body = await JsonBodies.ReadJsonAsync<JobRequestBody>(part.Content, context.RequestAborted);
            else if (part.Name == "attachment") await attachments.AddAsync(part.FileName, part.Content, context.RequestAborted);
            else if (part.Name == "reuse") await RerunEndpoints.ReuseAsync(context, part.Content, attachments);
        });
        return body ?? throw new PortalException(Refusal.Malformed, "The form has no `request` part: send the job's JSON in a part of that name.");
    }
}
