using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Portal.Bench.Support;
using Portal.E2E.Support;

namespace Portal.Bench.Storage;

/// <summary>Times a workflow's run, from its submission to its end, with an input or a dataset of 5 KB and of 5 GB.</summary>
internal sealed class LargeInputBenchmark : IBenchmark
{
    private const long Small = 5000;
    private const long Large = 5_000_000_000;

    private const string Workflow = """
        name: Measure
        workflow:
          inputs: [{id: reads, type: local-file}, {id: panel, type: dataset}]
          steps: [{cmd: 'stat -L -c %s $reads ${panel.file}'}]
        """;

    public string Name => "files-large-input";

    public async Task RunAsync(Report report)
    {
        await using var server = await PortalProcess.StartAsync();
        await InstallAsync(server, "workflow", Workflow);
        foreach (var size in (long[])[Small, Large])
        {
            await InstallAsync(
                server,
                $"panel-{size}",
                $"name: panel-{size}\nproperties:\n  file: ${{CLOUDGENE_APP_LOCATION}}/{size}"
            );
            var file = server.Temp.PathOf($"panel-{size}/{size}");
            using (var handle = File.OpenHandle(file, FileMode.CreateNew, FileAccess.Write))
                RandomAccess.SetLength(handle, size);

            await server.UploadAsync(file);
        }

        var times = await Measure.InterleavedAsync(
            rounds: 9,
            () => RunAsync(server, Small, Small),
            () => RunAsync(server, Large, Small),
            () => RunAsync(server, Small, Large)
        );

        report.Figure("with 5 KB", times[0], "ms");
        report.AtMost(1.5, "with an input of 5 GB", times[1] / times[0], "times");
        report.AtMost(1.5, "with a dataset of 5 GB", times[2] / times[0], "times");
        report.Figure("the server's peak resident memory", server.PeakResidentBytes() / 1e6, "MB");
    }

    private static async Task InstallAsync(PortalProcess server, string folder, string manifest)
    {
        server.Temp.Write($"{folder}/cloudgene.yaml", manifest);
        await server.Api.ExpectAsync(
            HttpStatusCode.Created,
            HttpMethod.Post,
            "api/portal/workflows",
            new { folder = server.Temp.PathOf(folder) }
        );
    }

    private static async Task RunAsync(PortalProcess server, long input, long dataset)
    {
        var inputs = new { reads = $"files:{input}", panel = $"apps@panel-{dataset}" };
        var started = await server.Api.ExpectAsync(
            HttpStatusCode.Accepted,
            HttpMethod.Post,
            "api/portal/workflows/measure/runs",
            inputs
        );
        var id = (string)(await started.Content.ReadFromJsonAsync<JsonObject>())!["id"]!;
        await server.Api.EndOfAsync(id);
        Measure.Check(
            (await server.Api.OutputAsync(id)).Contains($"\n{input}\n{dataset}\n", StringComparison.Ordinal),
            "The step did not see its files."
        );
    }
}
