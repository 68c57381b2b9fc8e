using System.Security.Claims;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core.Access;
using Portal.Core.Alerts;
using Portal.Core.SavedJobs;
using Portal.Http;

namespace Portal.Api.Alerts;

internal static class AlertEndpoints
{
    public const string ChannelsPath = "api/portal/channels";

    public static void MapAlerts(this IEndpointRouteBuilder routes)
    {
        var channels = routes.MapGroup($"/{ChannelsPath}").WithTags(ApiTags.Alerts);
        channels
            .MapGet("", async (ClaimsPrincipal user, ChannelStore store) =>
                (await store.ListAsync(user.ToCaller())).ConvertAll(ChannelBody.From)
            )
            .WithSummary("List channels, without their addresses");
        channels
            .MapPut("{name}", SetAsync)
            .WithSummary("Create or change a channel")
            .AcceptsJson<ChannelSettingsBody>(
                """{"kind": "slack", "url": "https://chat.example.org/hook", "includeLog": true}"""
            );
        channels
            .MapPost("{name}/test", (string name, HttpContext context, ChannelStore store) =>
                Answers.DoneAsync(store.TestAsync(context.User.ToCaller(), name, context.RequestAborted))
            )
            .WithSummary("Send a test message to a channel");
        channels
            .MapDelete("{name}", (string name, ClaimsPrincipal user, ChannelStore store) =>
                Answers.DoneAsync(store.DeleteAsync(user.ToCaller(), name))
            )
            .WithSummary("Delete a channel");

        var portal = routes.MapGroup("/api/portal").WithTags(ApiTags.Alerts);
        portal
            .MapGet("jobs/{id}/alerts", async (string id, ClaimsPrincipal user, AlertQueries queries) =>
                (await queries.OfJobAsync(user.ToCaller(), id)).ConvertAll(DeliveryBody.From)
            )
            .WithSummary("Read what became of a job's alerts");
        portal
            .MapGet("saved-jobs/{id}/alerts", async (string id, ClaimsPrincipal user, SavedJobQueries queries) =>
                (await queries.ListAlertsAsync(user.ToCaller(), id)).ConvertAll(DeliveryBody.From)
            )
            .WithSummary("Read what became of a saved job's last alerts");
    }

    private static async Task<ChannelBody> SetAsync(string name, HttpContext context, ChannelStore store)
    {
        var caller = context.User.ToCaller();
        caller.Require(Role.Admin, "change a channel");
        var settings = (await context.Request.ReadJsonAsync<ChannelSettingsBody>()).ToSettings();
        return ChannelBody.From(new ChannelInfo(await store.SetAsync(caller, name, settings), null));
    }
}
