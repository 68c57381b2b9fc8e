using System.Security.Claims;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core.Access;
using Portal.Core.Sharing;
using Portal.Http;

namespace Portal.Api.Teams;

/// <summary>Each route reads or writes a list such as <c>["user:bob", "team:data"]</c>.</summary>
internal static class ShareEndpoints
{
    public const string DefaultPath = "api/portal/me/shares";

    public static void MapShares(this IEndpointRouteBuilder routes)
    {
        var ofJob = routes.MapGroup("api/portal/jobs/{id}/shares").WithTags(ApiTags.Teams);
        ofJob
            .MapGet("", (string id, ClaimsPrincipal user, JobSharing sharing) =>
                LabelsAsync(sharing.ReadAsync(user.ToCaller(), id))
            )
            .WithSummary("Read whom a job is shared with");
        ofJob
            .MapPut("", async (string id, HttpContext context, JobSharing sharing) =>
                await LabelsAsync(
                    sharing.ChangeAsync(context.User.ToCaller(), id, await ReadEditAsync(context.Request))
                )
            )
            .WithSummary("Replace whom a job is shared with")
            .WithDescription(
                "Each entry is `user:NAME` or `team:NAME`. They may read the job, and not kill or share it."
            )
            .AcceptsJson<string[]>("[]");

        var byDefault = routes.MapGroup(DefaultPath).WithTags(ApiTags.Teams);
        byDefault
            .MapGet("", (ClaimsPrincipal user, JobSharing sharing) =>
                LabelsAsync(sharing.ReadDefaultAsync(user.ToCaller()))
            )
            .WithSummary("Read whom the caller's new jobs are shared with");
        byDefault
            .MapPut("", async (HttpContext context, JobSharing sharing) =>
                await LabelsAsync(
                    sharing.ChangeDefaultAsync(context.User.ToCaller(), await ReadEditAsync(context.Request))
                )
            )
            .WithSummary("Replace whom the caller's new jobs are shared with")
            .AcceptsJson<string[]>("[]");
    }

    private static async Task<ShareEdit> ReadEditAsync(HttpRequest request)
    {
        var readers = await request.ReadJsonAsync<string?[]>();
        return _ => readers.Select(reader => reader ?? "");
    }

    private static async Task<List<string>> LabelsAsync(Task<List<Identity>> readers) =>
        (await readers).ConvertAll(Grantees.Label);
}
