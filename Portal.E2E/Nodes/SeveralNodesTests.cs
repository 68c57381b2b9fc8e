using System.Net;
using System.Net.Http.Json;
using System.Text;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Playwright;
using Portal.E2E.Outputs;
using Portal.E2E.Support;
using Portal.E2E.Workflows;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Nodes;

public sealed class SeveralNodesOnPostgresTests(SharedServices services, SeveralNodesOnPostgresTests.OnPostgres site)
    : SeveralNodesTests(services, site),
        IClassFixture<SeveralNodesOnPostgresTests.OnPostgres>
{
    public sealed class OnPostgres() : Site(SharedDatabases.Postgres);
}

public sealed class SeveralNodesOnMySqlTests(SharedServices services, SeveralNodesOnMySqlTests.OnMySql site)
    : SeveralNodesTests(services, site),
        IClassFixture<SeveralNodesOnMySqlTests.OnMySql>
{
    public sealed class OnMySql() : Site(SharedDatabases.MySql);
}

public abstract class SeveralNodesTests(SharedServices services, SeveralNodesTests.Site site)
{
    [Fact]
    public async Task Each_job_is_claimed_once_by_a_node_with_room()
    {
        var (a, b) = await site.NodesAsync();
        var launches = a.Temp.PathOf("launches");
        var go = a.Temp.PathOf("go");

        var ids = await Task.WhenAll(
            Enumerable
                .Range(0, 30)
                .Select(n =>
                    (n % 2 == 0 ? a : b).Api.SubmitAsync(
                        ApiClient.Bash($"echo $GENIE_JOB_ID >> {launches}; until [ -e {go} ]; do sleep 0.05; done")
                    )
                )
        );
        await Eventually.True(() => File.Exists(launches) && File.ReadAllLines(launches).Length == 6);
        Assert.Equal(
            (3, 3),
            (ids.Count(id => Directory.Exists(a.PathOf(id))), ids.Count(id => Directory.Exists(b.PathOf(id))))
        );
        await Eventually.True(async () =>
            (int?)(await a.Api.GetJsonAsync("api/portal/queue"))["load"]!["running"] == 6
        );
        File.WriteAllText(go, "");

        foreach (var id in ids)
            Assert.Equal("SUCCEEDED", await a.Api.EndOfAsync(id));

        Assert.Equal(ids.Order(), File.ReadAllLines(launches).Order());
    }

    [Fact]
    public async Task One_node_answers_for_a_job_that_runs_on_the_other()
    {
        var nodes = await site.NodesAsync();
        var (a, b) = nodes;
        var request = ApiClient.Bash($"wc -c < big; echo hi > 'a b%41.txt'; {ApiClient.Gate}; echo needle; sleep 600");
        request["id"] = "on b?#%";
        using var form = new MultipartFormDataContent
        {
            { JsonContent.Create(request), "request" },
            { new ByteArrayContent(new byte[2_500_000]), "attachment", "big" },
        };
        var id = await nodes.RunOnAsync(b, form);
        var escaped = Uri.EscapeDataString(id);
        Assert.False(Directory.Exists(a.PathOf(id)));

        await using var hub = new HubConnectionBuilder()
            .WithUrl(new Uri(a.Url, $"hubs/jobs?access_token={a.Token}"))
            .Build();
        await hub.StartAsync();
        using var timeout = new CancellationTokenSource(Eventually.Timeout);
        await using var tail = hub.StreamAsync<JobsHubTests.Chunk>("Tail", id, "stdout", 2, timeout.Token)
            .GetAsyncEnumerator();
        Assert.True(await tail.MoveNextAsync());
        Assert.Equal((2, "00000\n"), (tail.Current.Offset, Encoding.UTF8.GetString(tail.Current.Data)));
        b.OpenGate(id);
        Assert.True(await tail.MoveNextAsync());
        Assert.Equal("needle\n", Encoding.UTF8.GetString(tail.Current.Data));

        using var ranged = new HttpRequestMessage(HttpMethod.Get, $"api/v3/jobs/{escaped}/output/stdout")
        {
            Headers = { Range = new(8, 10) },
        };
        using var part = await a.Api.SendAsync(ranged);
        Assert.Equal(
            (HttpStatusCode.PartialContent, "bytes 8-10/15", "nee"),
            (part.StatusCode, $"{part.Content.Headers.ContentRange}", await part.Content.ReadAsStringAsync())
        );
        Assert.StartsWith("sandbox", Assert.Single(part.Headers.GetValues("Content-Security-Policy")));
        var link = (string)(await a.Api.GetJsonAsync($"api/v3/jobs/{escaped}/output"))["files"]![0]!["url"]!;
        Assert.StartsWith(a.Url.ToString(), link);
        Assert.Equal("hi\n", await a.Api.GetStringAsync(link));
        Assert.Equal(
            2,
            (int)
                (await a.Api.GetJsonAsync($"api/portal/jobs/{escaped}/search?path=stdout&q=needle"))["matches"]![0]![
                    "line"
                ]!
        );
        Assert.Contains(
            "\"viewers\":1",
            (await a.Api.GetJsonAsync($"api/portal/jobs/{escaped}/statistics")).ToJsonString()
        );
        await a.Api.RefusalAsync(HttpStatusCode.NotFound, HttpMethod.Get, $"api/v3/jobs/{escaped}/output/absent");

        await a.Api.KillAsync(id);
        Assert.False(await tail.MoveNextAsync());
        Assert.Equal("KILLED", await a.Api.StatusAsync(id));
    }

    [Fact]
    public async Task A_made_up_ticket_opens_nothing()
    {
        var nodes = await site.NodesAsync();
        var id = await nodes.RunOnAsync(nodes.B, ApiClient.Bash("echo secret"));
        using var stranger = new ApiClient(nodes.B.Url, token: null)
        {
            DefaultRequestHeaders = { { "Portal-Node-Ticket", "CfDJ8AAAA" } },
        };

        await stranger.RefusalAsync(HttpStatusCode.Unauthorized, HttpMethod.Get, $"api/v3/jobs/{id}/output/stdout");
        await stranger.RefusalAsync(HttpStatusCode.Unauthorized, HttpMethod.Get, "api/v3/jobs");
    }

    [Fact]
    public async Task Edits_of_the_registry_through_both_nodes_at_once_all_hold()
    {
        var (a, b) = await site.NodesAsync();
        var tags = Enumerable.Range(0, 10).Select(n => $"t{n}").ToList();

        await Task.WhenAll(
            tags.Select(
                (tag, n) =>
                    (n % 2 == 0 ? a : b).Api.ExpectAsync(
                        HttpStatusCode.NoContent,
                        HttpMethod.Post,
                        "api/v3/clusters/local/tags",
                        new[] { tag }
                    )
            )
        );

        foreach (var node in (PortalProcess[])[a, b])
        {
            Assert.Superset(
                tags.ToHashSet(),
                (await node.Api.GetFromJsonAsync<HashSet<string>>("api/v3/clusters/local/tags"))!
            );
        }
    }

    [Fact]
    public async Task A_sign_in_and_a_live_page_hold_across_nodes_and_an_admin_can_drain_one()
    {
        var (a, b) = await site.NodesAsync();
        await using var visit = await services.SignInAsync(a);
        var page = visit.Page;

        // A cookie is for a host, whatever the port, as it would be behind one address.
        await page.GotoAsync($"{b.Url}admin");
        var rows = page.GetByRole(AriaRole.Table, new() { Name = "Nodes" }).Locator("tbody tr");
        await Expect(rows).ToHaveCountAsync(2);
        await Expect(rows.GetByText("Leader")).ToHaveCountAsync(1);
        await visit.Button("Drain b").ClickAsync();
        await Expect(rows.Nth(1)).ToContainTextAsync("Drained");

        await page.GotoAsync($"{b.Url}jobs");
        await Expect(page.Locator(".page-header")).ToBeVisibleAsync();
        var id = await a.Api.SubmitAsync(ApiClient.Bash($"echo from a; {ApiClient.Gate}", "across nodes"));
        await visit.Link("across nodes").ClickAsync();
        await Expect(page.Locator(".log-view")).ToContainTextAsync("from a");
        a.OpenGate(id);
        await Expect(visit.JobState).ToHaveTextAsync("Succeeded");
        await TwoNodes.DrainAsync(b, draining: false);
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task A_workflow_that_is_installed_and_submitted_on_one_node_runs_on_the_other()
    {
        var (a, b) = await site.NodesAsync();
        await a.Api.InstallSignerAsync();
        await TwoNodes.DrainAsync(a);

        var id = await a.Api.SignAsync("by ");

        await TwoNodes.DrainAsync(a, draining: false);
        Assert.Equal((false, true), (Directory.Exists(a.PathOf(id)), Directory.Exists(b.PathOf(id))));
        Assert.Equal($"by {Environment.UserName}\n", await a.Api.DownloadAsync(id));
    }

    public abstract class Site(string provider) : IAsyncDisposable
    {
        private readonly Lazy<Task<TwoNodes>> _nodes = new(async () =>
            await TwoNodes.StartAsync([.. await SharedDatabases.CreateAsync(provider), "--Portal:Jobs:MaxRunning=3"])
        );

        public async ValueTask DisposeAsync()
        {
            GC.SuppressFinalize(this);
            if (_nodes is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
                await (await _nodes.Value).DisposeAsync();
        }

        internal Task<TwoNodes> NodesAsync() => _nodes.Value;
    }
}
