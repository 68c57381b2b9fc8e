using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Portal.E2E.Support;
using Portal.Testing;
using static Portal.E2E.Engines.EngineSite;

namespace Portal.E2E.Engines;

[Collection<OnEngines>]
[Trait("Needs", "Engines")]
public sealed class HdfsTests(EngineSite site)
{
    private const string Manifest = """
        name: Letters
        workflow:
          inputs: [{id: texts, type: hdfs-folder}, {id: wait, type: text, value: 'no'}]
          outputs: [{id: counts, type: hdfs-folder, zip: false}]
          steps:
            - {name: Count, jar: count.jar, params: CountWords $texts $counts}
            - {name: Wait, bash: true, cmd: 'echo Counted.; until [ $wait = no -o -e $job_local_output/gate ]; do sleep 0.1; done'}
        """;

    /// <summary>One test, since it ends with the name node gone.</summary>
    [Fact]
    public async Task Files_are_staged_and_a_jar_runs_until_the_name_node_stops()
    {
        Assert.NotNull(site.Server);
        var hadoop = Running("hadoop/bin/hadoop");
        await using var server = PortalProcess.Prepare($"--Portal:Files:Hadoop={hadoop}", "--Portal:Files:Retries=0");
        server.DataFolder = server.Temp.PathOf("my data 10:30");
        await server.StartAgainAsync($"--Portal:Jobs:Root={server.Temp.PathOf("my jobs")}");
        var api = server.Api;
        await InstallAsync(server);

        server.Temp.Write("lib/deep/b.txt", "b");
        await Tool.RunAsync(
            hadoop,
            "fs",
            "-put",
            Path.GetDirectoryName(server.Temp.Write("lib/a 1.txt", "a"))!,
            "/lib"
        );
        var staging = ApiClient.Bash("cat 'a 1.txt' lib/deep/b.txt");
        staging["dependencies"] = new JsonArray("hdfs:///lib/a 1.txt", "hdfs:///lib");
        var staged = await api.SubmitAsync(staging);
        Assert.Equal(("SUCCEEDED", "ab"), (await api.EndOfAsync(staged), await api.OutputAsync(staged)));

        var run = await StartAsync(api, wait: "no");
        Assert.True(await api.EndOfAsync(run) == "SUCCEEDED", await api.OutputAsync(run));
        var table = await api.GetJsonAsync($"api/portal/jobs/{run}/preview/parts?path=counts");
        Assert.Equal("""[["ant","2","a"],["ape","1","a"],["bee","1","b"]]""", table["rows"]!.ToJsonString());

        var cut = await StartAsync(api, wait: "yes");
        await Eventually.True(async () =>
            (await api.OutputAsync(cut)).Contains("\nCounted.", StringComparison.Ordinal)
        );
        await Tool.RunAsync("kill", "-KILL", File.ReadAllText(Running("namenode.pid")).Trim());
        server.Temp.Write($"my jobs/{cut}/gate", "");
        Assert.Equal("FAILED", await api.EndOfAsync(cut));
        Assert.Contains("Connection refused", await api.OutputAsync(cut, "stderr"));

        var unstaged = await api.SubmitAsync(staging);
        Assert.Equal("FAILED", await api.EndOfAsync(unstaged));
        Assert.Contains("failed on connection exception", await api.OutputAsync(unstaged, "initFailureDetails.txt"));
    }

    private static async Task InstallAsync(PortalProcess server)
    {
        var app = Path.GetDirectoryName(server.Temp.Write("app/cloudgene.yaml", Manifest))!;
        var classes = server.Temp.PathOf("classes");
        await Tool.RunAsync(
            Installed("spark/lib/jvm/bin/javac"),
            "-proc:none",
            "-cp",
            Variable("HADOOP_CLASSPATH"),
            "-d",
            classes,
            Checkout.PathOf("Portal.E2E/Engines/CountWords.java")
        );
        await Tool.RunAsync(Installed("spark/lib/jvm/bin/jar"), "-cf", $"{app}/count.jar", "-C", classes, ".");
        await server.Api.ExpectAsync(
            HttpStatusCode.Created,
            HttpMethod.Post,
            "api/portal/workflows",
            new { folder = app }
        );

        var cluster = await server.Api.GetJsonAsync("api/v3/clusters/local");
        cluster["setupFile"] = server.Temp.Write("hadoop.sh", $"export HADOOP_HOME={Running("hadoop")}\n");
        await server.Api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Put, "api/v3/clusters/local", cluster);
    }

    private static async Task<string> StartAsync(ApiClient api, string wait)
    {
        using var form = new MultipartFormDataContent
        {
            { new StringContent("ant bee\n"), "texts", "first one.txt" },
            { new StringContent("ape ant\n"), "texts", "second.txt" },
            { new StringContent(wait), "wait" },
        };
        var started = await api.ExpectAsync(
            HttpStatusCode.Accepted,
            HttpMethod.Post,
            "api/portal/workflows/letters/runs",
            form
        );
        return (string)(await started.Content.ReadFromJsonAsync<JsonObject>())!["id"]!;
    }
}
