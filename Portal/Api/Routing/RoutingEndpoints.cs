using System.Security.Claims;
using Portal.Api.Jobs;
using Portal.Api.OpenApi;
using Portal.Api.Secrets;
using Portal.Auth;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Waits;
using Portal.Core.Nodes;
using Portal.Core.Routing;
using Portal.Core.Scheduling;
using Portal.Http;

namespace Portal.Api.Routing;

/// <param name="Refusal">Why the job would be refused, or null.</param>
/// <param name="Wait">How the job would wait, or null if it would start at once.</param>
internal sealed record RouteBody(
    string? Cluster,
    string? Command,
    IReadOnlyList<string> Applications,
    string? CommandLine,
    int? Memory,
    IReadOnlyList<Candidate> Candidates,
    string? Refusal,
    QueueWait? Wait
)
{
    /// <summary>Each with its owner.</summary>
    public IReadOnlyList<SecretNameBody> Secrets { get; init; } = [];

    public IReadOnlyList<string> SharedWith { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The jobs that it would be held for, in words. Null for none.</summary>
    public string? Held { get; init; }

    /// <summary>For a batch, the command lines of its first rows.</summary>
    public IReadOnlyList<string> FirstRows { get; init; } = [];
}

internal static class RoutingEndpoints
{
    public static void MapRouting(this IEndpointRouteBuilder portal)
    {
        portal
            .MapPost("route", RouteAsync)
            .WithTags(ApiTags.MoreOnJobs)
            .WithSummary("See where a job would run, without submitting it")
            .AcceptsJson<JobRequestBody>(JobRequestBody.Example);
    }

    private static async Task<RouteBody> RouteAsync(
        HttpRequest request,
        ClaimsPrincipal user,
        JobPlanner planner,
        NodeDirectory nodes
    )
    {
        var plan = await planner.PreviewAsync(
            user.ToCaller(),
            (await request.ReadJsonAsync<JobRequestBody>()).ToRequest()
        );
        var placement = plan.Route.Placement;
        return new RouteBody(
            placement?.Cluster.Id,
            placement?.Command.Id,
            [.. placement?.Applications.Select(application => application.Id) ?? []],
            plan.CommandLine,
            placement?.MemoryMb,
            plan.Route.Candidates,
            plan.Refusal?.Message,
            await nodes.ForecastAsync(plan)
        )
        {
            Secrets = [.. plan.Secrets.Select(SecretNameBody.From)],
            Warnings = plan.Warnings,
            Held = AwaitedJob.Foretell(plan.Awaited),
            FirstRows = plan.PreviewRows(),
            SharedWith = [.. plan.Readers.Select(Grantees.Label)],
        };
    }
}
