using System.IO.Compression;
using System.Net;
using System.Text.Json.Nodes;
using Portal.E2E.Nodes;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Sequences;

public sealed class SequenceRoutesTests(SharedServices shared)
{
    [Fact]
    public async Task An_unknown_field_is_a_warning_with_the_nearest_name_and_refuses_nothing()
    {
        var server = await shared.ServerAsync();
        var request = ApiClient.BashWith(
            new
            {
                afterany = 1,
                batch = "nightly",
                retry = new { attempts = 1, delay = 5 },
            },
            "true"
        );
        request["commandArg"] = "-c false";
        request["retries"] = 3;
        request["created"] = "2026-01-01T00:00:00Z";
        request["_links"] = new JsonObject();
        string[] expected =
        [
            "Portal knows no field `commandArg`, so it was ignored. Did you mean `commandArgs`?",
            "Portal knows no field `retries`, so it was ignored. Did you mean `metadata.portal.retry`?",
            "Portal knows no field `metadata.portal.retry.delay`, so it was ignored. Did you mean `metadata.portal.retry.delaySeconds`?",
            "Portal knows no field `metadata.portal.afterany`, so it was only kept as metadata. Did you mean `metadata.portal.afterAny`?",
            "Portal knows no field `metadata.portal.batch`, so it was only kept as metadata.",
        ];

        var id = await server.Api.SubmitAsync(request);

        Assert.Equal(expected, Texts((await server.Api.PostJsonAsync("api/portal/route", request))["warnings"]));
        Assert.Equal(expected, Texts((await server.Api.GetJsonAsync($"api/portal/jobs/{id}"))["warnings"]));
        Assert.Contains(expected[0], (await new CommandLine(server).RunAsync("jobs", id)).Error);
        Assert.Equal("SUCCEEDED", await server.Api.EndOfAsync(id));
    }

    [Theory]
    [OnASharedDatabase]
    public async Task A_batch_is_sent_twice_safely_and_its_rows_are_read_from_both_nodes(string provider)
    {
        await using var nodes = await TwoNodes.StartAsync([
            .. await SharedDatabases.CreateAsync(provider),
            "--Portal:Jobs:MaxRunning=1",
        ]);
        var api = nodes.A.Api;
        var go = nodes.A.Temp.PathOf("go");
        var request = ApiClient.Bash($"echo row $n | tee out; until [ -e {go} ]; do sleep 0.05; done");
        request["disableLogArchival"] = true;
        var batch = new
        {
            id = "b",
            request,
            rows = new object[] { new { n = 1 }, new { n = "two" } },
        };

        var accepted = await api.ExpectAsync(HttpStatusCode.Accepted, HttpMethod.Post, "api/portal/batches", batch);
        await nodes.B.Api.ExpectAsync(HttpStatusCode.Conflict, HttpMethod.Post, "api/portal/batches", batch);
        Assert.Equal("""{"id":"b"}""", await accepted.Content.ReadAsStringAsync());
        await Eventually.Get(
            () => api.GetJsonAsync("api/portal/batches/b"),
            found => found["counts"]!.ToJsonString() == """{"running":2}"""
        );
        File.WriteAllText(go, "");

        var after = ApiClient.Bash("cat row-*/out");
        after["dependencies"] = new JsonArray("job:b/out");
        var id = await api.SubmitAsync(after);
        Assert.Equal(("SUCCEEDED", "row 1\nrow two\n"), (await api.EndOfAsync(id), await api.OutputAsync(id)));
        Assert.Equal(2, (await api.GetJsonAsync("api/portal/batches/b/search?q=row"))["matches"]!.AsArray().Count);
        Assert.Equal(
            ["row-1/out", "row-2/out", "rows.txt"],
            (await ZipAsync()).Entries.Select(entry => entry.FullName)
        );

        await nodes.B.KillAsync();
        Assert.Contains(
            "does not answer",
            new StreamReader((await ZipAsync()).GetEntry("rows.txt")!.Open()).ReadToEnd()
        );
        Assert.Contains(
            "does not answer",
            Assert.Single(Texts((await api.GetJsonAsync("api/portal/batches/b/search?q=row"))["unread"]))
        );

        async Task<ZipArchive> ZipAsync() =>
            new(new MemoryStream(await api.GetByteArrayAsync("api/portal/batches/b/zip?path=out")));
    }

    [Theory]
    [InlineData("""{"retry": 3}""", "must be an object")]
    [InlineData("""{"retry": {"attempts": 0}}""", "give 1 to 100")]
    [InlineData("""{"retry": {"attempts": "many"}}""", "`attempts` has a value of the wrong kind")]
    [InlineData("""{"retry": {"attempts": 2, "on": ["crash"]}}""", "`crash`")]
    [InlineData("""{"after": "a"}""", "must be a list")]
    [InlineData("""{"afterAny": ["no-such-job"]}""", "no job `no-such-job`")]
    [InlineData("""{"batch": {"rows": []}}""", "no rows")]
    [InlineData("""{"batch": {"rows": [{"A": 1}, {"A": [2]}]}}""", "Row 2: ")]
    [InlineData("""{"batch": {"rows": [{"A": 1}], "parallel": 0}}""", "`parallel` is 0")]
    [InlineData(
        """{"batch": {"rows": [{"F": "a.csv"}], "fileColumn": "F"}}""",
        "Row 1: There is no attachment `a.csv`"
    )]
    public async Task A_bad_option_is_refused_by_name(string options, string reason)
    {
        var api = (await shared.ServerAsync()).Api;
        var request = ApiClient.BashWith(JsonNode.Parse(options)!, "true");

        Assert.Contains(
            reason,
            await api.RefusalAsync(HttpStatusCode.PreconditionFailed, HttpMethod.Post, "api/v3/jobs", request)
        );
    }

    private static IEnumerable<string> Texts(JsonNode? list) => list!.AsArray().Select(entry => (string)entry!);
}
