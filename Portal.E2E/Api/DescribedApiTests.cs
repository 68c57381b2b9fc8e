using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using Portal.E2E.Support;
using Portal.E2E.Workflows;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Api;

public sealed class DescribedApiTests(DescribedApi described, SharedServices shared) : IClassFixture<DescribedApi>
{
    private ApiClient Api => described.Server.Api;

    [Fact]
    public async Task Each_of_Genies_routes_takes_its_example_and_answers_as_described()
    {
        var routes = described
            .Routes.Where(route => route.Path.StartsWith("/api/v3", StringComparison.Ordinal))
            .ToList();
        Assert.InRange(routes.Count, 90, 200);
        foreach (var route in routes)
        {
            await described.PrepareAsync(route);
            var (status, answer) = route.Description["responses"]!
                .AsObject()
                .Single(response => response.Key != "default");

            var response = await Api.ExpectAsync(
                Enum.Parse<HttpStatusCode>(status),
                route.Method,
                DescribedApi.Address(route, valid => valid),
                route.Example
            );

            var body = await response.Content.ReadAsStringAsync();
            if (body.Length == 0)
                continue;

            var schema = answer!["content"]?[response.Content.Headers.ContentType!.MediaType!]?["schema"];
            Assert.True(schema is not null, $"{route} does not describe its answer.");
            Assert.Empty(Mismatches(JsonNode.Parse(body), schema, $"{route} "));
        }
    }

    [Fact]
    public void Every_route_for_programs_is_described()
    {
        string[] internals =
        [
            "GET /api/openapi.json",
            "POST /api/portal/route/preview",
            "GET /api/portal/jobs/{id}/tail",
            "HEAD /api/portal/uploads/{id}",
            "OPTIONS /api/portal/uploads",
        ];
        var served = File.ReadLines(Path.Combine(PortalProcess.Repository, "Portal.Tests/Auth/routes.txt"))
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(words =>
                words is [not "#", _, var path, ..]
                && (path.StartsWith("/api/", StringComparison.Ordinal) || path == "/metrics")
            )
            .Select(words => $"{words[1]} {words[2].Replace("*", "", StringComparison.Ordinal)}");

        Assert.Equal(
            internals.Order(),
            served
                .Except(
                    described
                        .Routes.Where(route => route.Description["summary"] is not null)
                        .Select(route => $"{route}")
                )
                .Order()
        );
    }

    [Fact]
    public async Task No_mistake_in_a_request_to_any_route_gets_a_server_error()
    {
        var mutations = new Mutations();
        var faults = new List<string>();
        var statuses = new HashSet<int>();
        var reached = new HashSet<string>();
        string[] deep =
        [
            "v3/clusters",
            "v3/commands",
            "v3/jobs",
            "portal/tokens",
            "portal/workflows/{id}/runs",
            "portal/workflows/{id}/validate",
        ];
        foreach (var route in described.Routes)
        {
            await described.PrepareAsync(route);
            var fields = described.FieldsOf(route);
            var rounds = 8 + (4 * (fields.Length + (route.Description["parameters"]?.AsArray().Count ?? 0)));

            // A new route or field shifts the random sequence, so these get more rounds until a request is accepted.
            var maxRounds = deep.Any(path => $"{route}" == $"POST /api/{path}") ? 20 * rounds : rounds;
            for (var round = 0; round < (reached.Contains($"{route}") ? rounds : maxRounds); round++)
            {
                using var request = mutations.Spoil(route, fields);
                using var response = await Api.SendAsync(request);
                statuses.Add((int)response.StatusCode);
                if (response.IsSuccessStatusCode)
                    reached.Add($"{route}");

                if ((int)response.StatusCode >= 500)
                {
                    faults.Add(
                        $"{request.Method} {request.RequestUri} "
                            + (
                                request.Content is { } sent
                                    ? Encoding.UTF8.GetString(await sent.ReadAsByteArrayAsync())
                                    : ""
                            )
                    );
                }

                // What was accepted must also be fit to read back.
                if (
                    response is
                    { StatusCode: HttpStatusCode.Created or HttpStatusCode.Accepted, Headers.Location: { } made }
                )
                {
                    await Api.GetJsonAsync(made.OriginalString);
                }
            }

            if (route.Method != HttpMethod.Get && route.Path.Split('/') is ["", "api", "v3", var collection, ..])
                await Api.GetJsonAsync($"api/v3/{collection}?size=2000");
        }

        Assert.True(faults.Count == 0, $"{string.Join('\n', faults)}\n{described.Server.Output}");
        Assert.Superset(new HashSet<int> { 200, 201, 202, 204, 400, 404, 412, 415 }, statuses);

        // Were every request turned away at the door, this would show nothing.
        Assert.Empty(deep.Select(path => $"POST /api/{path}").Except(reached));
    }

    [Fact]
    public async Task No_damage_to_a_workflows_zip_or_manifest_gets_a_server_error()
    {
        var mutations = new Mutations();
        var statuses = new HashSet<HttpStatusCode>();
        for (var round = 0; round < 200; round++)
        {
            using var zip = new ByteArrayContent(
                round % 2 == 0
                    ? mutations.Damage(WorkflowZips.Of(DescribedApi.Manifest))
                    : WorkflowZips.Of(mutations.Garble(DescribedApi.Manifest))
            );
            using var response = await Api.PostAsync("api/portal/workflows?replace=true", zip);
            statuses.Add(response.StatusCode);
            if (response.Headers.Location is { } made)
                await Api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Delete, made.OriginalString);
        }

        Assert.True(statuses.Max() < HttpStatusCode.InternalServerError, described.Server.Output);
        Assert.Superset(
            new HashSet<HttpStatusCode> { HttpStatusCode.Created, HttpStatusCode.PreconditionFailed },
            statuses
        );
    }

    [Fact]
    public async Task The_reference_page_submits_a_job_with_nothing_from_elsewhere_and_nothing_blocked()
    {
        var server = await shared.ServerAsync();
        await using var visit = await shared.SignInAsync(server, "api-docs");
        var submit = visit.Page.Locator(".opblock", new() { HasText = "Submit a job" });

        await submit.GetByText("Submit a job").ClickAsync();
        await submit.GetByRole(AriaRole.Button, new() { Name = "Execute" }).ClickAsync();

        await Expect(submit.Locator(".live-responses-table tbody .response-col_status")).ToHaveTextAsync("202");
        Assert.Empty(visit.Errors);
    }

    [Theory]
    [InlineData("api/openapi.json", HttpStatusCode.Unauthorized)]
    [InlineData("api-docs/index.html", HttpStatusCode.Found)]
    [InlineData("admin/info", HttpStatusCode.Unauthorized)]
    public async Task The_server_describes_itself_to_no_stranger(string path, HttpStatusCode status)
    {
        using var stranger = new ApiClient(described.Server.Url, token: null);

        Assert.Equal(status, (await stranger.GetAsync(path)).StatusCode);
    }

    private IEnumerable<string> Mismatches(JsonNode? value, JsonNode? schema, string at)
    {
        if (described.Resolve(schema) is not JsonObject rules)
            return schema is null ? [$"{at} is not described."] : [];
        if (rules["oneOf"] is JsonArray choices)
            return choices.Select(choice => Mismatches(value, choice, at).ToList()).MinBy(found => found.Count)!;
        if (rules["enum"] is JsonArray members && !members.Any(member => JsonNode.DeepEquals(member, value)))
            return [$"{at} is {value}, which is not listed."];

        var kind = value?.GetValueKind() switch
        {
            null => "null",
            JsonValueKind.Number => "integer",
            JsonValueKind.True or JsonValueKind.False => "boolean",
            var other => $"{other}",
        };
        if (rules["type"]?.ToJsonString().Contains(kind, StringComparison.OrdinalIgnoreCase) == false)
            return [$"{at} is {kind}, not {rules["type"]}."];

        return value switch
        {
            JsonObject fields => fields.SelectMany(field =>
                Mismatches(
                    field.Value,
                    rules["properties"]?[field.Key] ?? rules["additionalProperties"],
                    $"{at}.{field.Key}"
                )
            ),
            JsonArray items => items.SelectMany(item => Mismatches(item, rules["items"], $"{at}[]")),
            _ => [],
        };
    }
}
