using System.Security.Claims;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http.Features;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Registry;
using Portal.Core.Teams;
using Portal.Http;

namespace Portal.Api.Registry;

/// <param name="Before">The fields that differ, as they were. Null for a new resource.</param>
internal sealed record ChangeBody(string Action, string Kind, string Id, JsonObject? Before, JsonObject? After);

internal sealed record DifferenceBody(bool DryRun, IReadOnlyList<ChangeBody> Changes);

/// <summary>What <c>portal export</c> and <c>portal apply</c> call.</summary>
internal static class WholeRegistryEndpoints
{
    public const string Path = "api/portal/registry";

    private const string Example = """
        {"clusters": [
          {"id": "spare", "name": "spare", "user": "admin", "version": "1", "status": "OUT_OF_SERVICE", "commands": []}
        ]}
        """;

    public static void MapWholeRegistry(this IEndpointRouteBuilder routes)
    {
        var registry = routes.MapGroup(Path).WithTags(ApiTags.Administration);
        registry
            .MapGet("", ExportAsync)
            .WithSummary("Export the whole registry, and for an admin the teams")
            .Produces<RegistryBody>();
        registry
            .MapPost("", ApplyAsync)
            .WithSummary("Apply a registry document, all or nothing")
            .WithDescription(
                "Creates or replaces each resource in it. A list that is left out stays as it is. "
                    + "`prune` deletes what the document lacks, and `dryRun` saves nothing."
            )
            .AcceptsJson<RegistryBody>(Example);
    }

    private static async Task<DifferenceBody> ApplyAsync(
        HttpContext context,
        ClaimsPrincipal user,
        TeamStore teams,
        bool dryRun = false,
        bool prune = false
    )
    {
        // Core checks this too, but only after the large body is read.
        user.ToCaller().Require(Role.Admin, "change the registry");
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            RegistryBody.MaxBytes;
        var body = await context.Request.ReadJsonAsync<RegistryBody>(RegistryBody.MaxBytes);
        var changes = await teams.ApplyAsync(user.ToCaller(), body.ToTeams(prune), body.ToDeclaration(prune), dryRun);
        return new DifferenceBody(
            dryRun,
            [
                .. changes.Select(change => new ChangeBody(
                    change.Action,
                    change.Kind,
                    change.Subject,
                    ToJson(change.Before),
                    ToJson(change.After)
                )),
            ]
        );
    }

    private static async Task<JsonObject> ExportAsync(HttpRequest request, ClaimsPrincipal user, TeamStore store)
    {
        var document = Export(request.Registry());
        var caller = user.ToCaller();
        if (caller.IsAdmin && await store.ListAsync(caller) is [_, ..] teams)
        {
            document["teams"] = new JsonArray([
                .. teams.Select(team =>
                    ToJson(
                        new
                        {
                            team.Name,
                            team.Members,
                            team.Groups,
                        }
                    )
                ),
            ]);
        }

        return document;
    }

    private static JsonObject Export(RegistrySnapshot registry) =>
        new()
        {
            [ApplicationBody.Collection] = new JsonArray([.. registry.All<Application>().Select(Export)]),
            [CommandBody.Collection] = new JsonArray([.. registry.All<Command>().Select(Export)]),
            [ClusterBody.Collection] = new JsonArray([.. registry.All<Cluster>().Select(Export)]),
            ["ranking"] = JsonSerializer.SerializeToNode(OrderedList.Ranking.Read(registry)),
        };

    /// <summary>
    /// Omits defaults and duplicate forms of a value, so that the file is easy to edit and changes only when the
    /// registry does.
    /// </summary>
    private static JsonObject Export(Resource resource)
    {
        var fields = new JsonObject { ["id"] = resource.Id };
        foreach (var (name, value) in ResourceFields.Of(resource))
            fields[name] = JsonNode.Parse(value);

        // An empty list is written too: on apply, an omitted list stays unchanged.
        if (resource is Cluster)
            fields.TryAdd(CommandBody.Collection, new JsonArray());
        if (resource is not Command command)
            return fields;

        fields.TryAdd(ApplicationBody.Collection, new JsonArray());
        if (command.ExecutableParts.Count > 0)
            fields.Remove("executable");
        if (command.CheckDelay == Command.DefaultCheckDelay)
            fields.Remove("checkDelay");
        if (!command.Runtime.IsEmpty)
            fields["runtime"] = ToJson(CommandRuntimeBody.From(command.Runtime, memoryMb: null));

        return fields;
    }

    private static JsonObject? ToJson(object? value) =>
        JsonSerializer.SerializeToNode(value, AuditJson.Options)?.AsObject();
}
