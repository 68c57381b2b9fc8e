using System.Security.Claims;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Sharing;
using Portal.Http;

namespace Portal.Api.Teams;

internal sealed record ShareChangeBody(IReadOnlyList<string?>? Add, IReadOnlyList<string?>? Remove) : StrictBody
{
    public IEnumerable<string> ApplyTo(IReadOnlyList<string> present)
    {
        RejectUnknownFields("`add` and `remove`");
        var readers = present.ToList();
        foreach (var name in Remove ?? [])
        {
            if (readers.RemoveAll(reader => Grantees.IsMeant(reader, name ?? "")) == 0)
            {
                throw new PortalException(
                    Refusal.Invalid,
                    $"Nothing was changed, since {Wording.Quote(name ?? "")} is not on the list."
                );
            }
        }

        return readers.Concat(Add?.Select(name => name ?? "") ?? []);
    }
}

/// <summary>Each route reads or writes a list such as <c>["user:bob", "team:data"]</c>.</summary>
internal static class ShareEndpoints
{
    public const string DefaultPath = "api/portal/me/shares";

    private const string NoChange = """{"add": [], "remove": []}""";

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

        ofJob
            .MapPatch("", async (string id, HttpContext context, JobSharing sharing) =>
            {
                var change = await context.Request.ReadJsonAsync<ShareChangeBody>();
                return await LabelsAsync(sharing.ChangeAsync(context.User.ToCaller(), id, change.ApplyTo));
            })
            .WithSummary("Add or remove readers of a job")
            .AcceptsJson<ShareChangeBody>(NoChange);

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
        byDefault
            .MapPatch("", async (HttpContext context, JobSharing sharing) =>
            {
                var change = await context.Request.ReadJsonAsync<ShareChangeBody>();
                return await LabelsAsync(sharing.ChangeDefaultAsync(context.User.ToCaller(), change.ApplyTo));
            })
            .WithSummary("Add or remove readers of the caller's new jobs")
            .AcceptsJson<ShareChangeBody>(NoChange);
    }

    private static async Task<ShareEdit> ReadEditAsync(HttpRequest request)
    {
        var readers = await request.ReadJsonAsync<string?[]>();
        return _ => readers.Select(reader => reader ?? "");
    }

    private static async Task<List<string>> LabelsAsync(Task<List<Identity>> readers) =>
        (await readers).ConvertAll(Grantees.Label);
}
