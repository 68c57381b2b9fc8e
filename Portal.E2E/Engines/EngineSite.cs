using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Engines;

/// <summary>The engines have room for one job at a time.</summary>
[CollectionDefinition]
public sealed class OnEngines : ICollectionFixture<EngineSite>;

/// <summary>A Portal with examples/registry, pointed at the engines that scripts/engines.sh has started.</summary>
public sealed class EngineSite : IAsyncLifetime
{
    /// <summary>It splits and substitutes a script in its own way, which a literal must survive too.</summary>
    private const string SparkShell = """
        {"id": "shell", "name": "spark-sql", "user": "admin", "version": "1", "status": "ACTIVE", "tags": ["type:spark-sql-shell"],
         "setupFile": "RUN/spark.sh", "clusterCriteria": [{"id": "spark"}],
         "executable": "spark-sql --master $SPARK_MASTER --conf spark.hadoop.hive.cli.print.header=true",
         "metadata": {"portal": {"script": {"name": "query.sql", "args": "-f query.sql", "sql": "hive"}, "result": "tsv"}}}
        """;

    private PortalProcess? _server;

    // A fixture cannot skip its tests, so each skips itself when it asks for the server.
    internal PortalProcess Server
    {
        get
        {
            Assert.SkipWhen(_server is null, "scripts/engines.sh runs this test.");
            return _server;
        }
    }

    internal ApiClient Api => Server.Api;

    internal static string Variable(string name) => Environment.GetEnvironmentVariable($"PORTAL_{name}") ?? "";

    internal static string Installed(string path) => Path.Combine(Variable("ENGINES"), path);

    internal static string Running(string path) => Path.Combine(Variable("ENGINES_RUN"), path);

    internal static JsonObject Request(string cluster, string command, object? portal = null)
    {
        var request = ApiClient.BashWith(portal ?? new { }, "");
        request.Remove("commandArgs");
        request["clusterCriterias"]![0]!["tags"] = new JsonArray($"type:{cluster}");
        request["commandCriteria"] = new JsonArray($"type:{command}");
        return request;
    }

    public async ValueTask InitializeAsync()
    {
        if (Variable("ENGINES_RUN").Length == 0)
            return;

        _server = PortalProcess.Prepare(
            $"--Portal:Files:Hadoop={Running("hadoop/bin/hadoop")}",
            "--Portal:Jobs:KillGraceSeconds=5"
        );
        await _server.StartAgainAsync();
        var temp = _server.Temp;
        await Tool.RunAsync("cp", "-r", Checkout.PathOf("examples/registry"), temp.Path);
        temp.Write("registry/files/yarn/spark.sh", File.ReadAllText(Running("spark.sh")));
        temp.Write("registry/files/standalone/cluster.sh", File.ReadAllText(Running("standalone.sh")));
        temp.Write(
            "registry/files/trino/client.sh",
            $"export PATH={Installed("trino/bin")}:$PATH REQUESTS_CA_BUNDLE={Running("trino.pem")}\n"
        );
        var cluster = temp.PathOf("registry/files/trino/cluster.sh");
        File.AppendAllText(
            cluster,
            $"TRINO_SERVER={Variable("TRINO")}\n[[ -z ${{TRINO_PASSWORD-}} ]] || TRINO_SERVER={Variable("TRINO_TLS")}\n"
        );
        await new CommandLine(_server).OutputOfAsync("apply", temp.PathOf("registry/registry.yaml"));
        await _server.Api.ExpectAsync(
            HttpStatusCode.Created,
            HttpMethod.Post,
            "api/v3/commands",
            JsonNode.Parse(SparkShell.Replace("RUN/", Running("") + "/"))
        );
    }

    public ValueTask DisposeAsync() => _server?.DisposeAsync() ?? ValueTask.CompletedTask;

    /// <summary>Submits a script with no arguments, and returns the job's id.</summary>
    internal Task<string> SubmitAsync(JsonObject request, string name, string script) =>
        Api.SubmitAsync(
            new MultipartFormDataContent
            {
                { JsonContent.Create(request), "request" },
                { new StringContent(script), "attachment", name },
            }
        );

    internal async Task<string> SucceedAsync(string id)
    {
        var status = await Api.EndOfAsync(id);
        Assert.True(
            status == "SUCCEEDED",
            $"{await MessageAsync(id)}\n{await Api.OutputAsync(id)}\n{await Api.OutputAsync(id, "stderr")}"
        );
        return id;
    }

    internal async Task<string> MessageAsync(string id) =>
        (string)(await Api.GetJsonAsync($"api/portal/jobs/{Uri.EscapeDataString(id)}"))["message"]!;

    internal async Task<string[][]> RowsAsync(string id) =>
        (await Api.GetJsonAsync($"api/portal/jobs/{await SucceedAsync(id)}/result?count=1000"))["rows"]
            .Deserialize<string[][]>()!;

    /// <summary>By the engine's own list.</summary>
    internal static async Task<int> CountRunningAsync(string cluster)
    {
        if (cluster == "spark")
        {
            using var master = new ApiClient(new Uri(Variable("SPARK_UI")), null);
            return (await master.GetJsonAsync("json/"))["activeapps"]!.AsArray().Count;
        }

        var listing = await Tool.RunAsync(
            Installed("trino/bin/python"),
            Checkout.PathOf("examples/registry/files/trino/query.py"),
            "--server",
            Variable("TRINO"),
            "--user",
            "admin",
            "--source",
            "test",
            "--execute",
            "SELECT query_id FROM system.runtime.queries WHERE source LIKE 'portal-%' AND state NOT IN ('FINISHED', 'FAILED')"
        );
        return listing.Count('\n') - 1;
    }
}
