using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Portal.Bench.Support;
using Portal.E2E.Support;

namespace Portal.Bench.Secrets;

/// <summary>
/// A job that prints 1 GB of log lines with <c>cat</c>, with ten secrets and with none. Each is timed from its
/// submission to its end, so the start of the filter counts.
/// </summary>
internal sealed class MaskingBenchmark : IBenchmark
{
    private const int PartBytes = 50_000_000;
    private const int Parts = 20;
    private const int Rounds = 15;

    public string Name => "secret-masking";

    public async Task RunAsync(Report report)
    {
        await using var server = await PortalProcess.StartAsync();
        var random = new Random(15);
        var secrets = Enumerable
            .Range(0, 10)
            .ToDictionary(number => $"SECRET_{number}", number => Password(random, 12 + (3 * number)));
        foreach (var (name, value) in secrets)
            await server.Api.PutJsonAsync($"api/portal/secrets/{name}", new { value });

        var log = server.Temp.Write("part.log", LogText(random, [.. secrets.Values]));
        var print = $"cat {string.Join(' ', Enumerable.Repeat(log, Parts))}";
        var withSecrets = new { secrets = secrets.Keys };
        await CheckMaskingAsync(server, ApiClient.BashWith(withSecrets, $"cat {log}"), secrets.Values);

        var (plain, masked) = await CompareAsync(server, print, withSecrets, Rounds);
        report.Figure("1 GB without secrets", 1e6 / plain.Percentile(50), "MB/s");
        report.Figure("1 GB with ten secrets", 1e6 / masked.Percentile(50), "MB/s");
        report.AtLeast(0.5, "Masked against unmasked", plain.Percentile(50) / masked.Percentile(50), "times");
        report.Figure("The same, for the fastest run of each", plain.Min() / masked.Min(), "times");

        (plain, masked) = await CompareAsync(server, "true", withSecrets, Rounds);
        report.Figure(
            "What ten secrets add to a job that does nothing",
            masked.Percentile(50) - plain.Percentile(50),
            "ms"
        );
    }

    private static string Password(Random random, int length) =>
        new(random.GetItems("abcdefghijkmnopqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ0123456789-_/+!@#".AsSpan(), length));

    /// <summary>One line in a thousand holds a secret.</summary>
    private static string LogText(Random random, string[] secrets)
    {
        var text = new StringBuilder();
        for (var line = 0; text.Length < PartBytes; line++)
        {
            var detail =
                line % 1000 == 0
                    ? $"password={secrets[line / 1000 % secrets.Length]}"
                    : $"request {Password(random, 16)}";
            text.Append(
                null,
                $"2026-03-01T10:{line / 60 % 60:00}:{line % 60:00}Z INFO task {line} read {random.Next()} rows, {detail}\n"
            );
        }

        return text.ToString(0, PartBytes);
    }

    private static async Task CheckMaskingAsync(PortalProcess server, JsonObject request, IEnumerable<string> secrets)
    {
        request["disableLogArchival"] = true;
        var id = await server.Api.SubmitAsync(request);
        await server.Api.EndOfAsync(id);
        var output = await File.ReadAllTextAsync(server.PathOf(id, "stdout"));
        Measure.Check(output.Length > PartBytes * 0.99 && !secrets.Any(output.Contains), "The output was not masked.");
    }

    /// <summary>The milliseconds of each run without and with the options. The runs are mixed, after a round to warm up.</summary>
    private static async Task<(List<double> Plain, List<double> Masked)> CompareAsync(
        PortalProcess server,
        string script,
        object options,
        int rounds
    )
    {
        var plain = new List<double>();
        var masked = new List<double>();
        // A virtual machine gives freed pages back every two seconds, and the next writer pays for that. Strict turns
        // could fall into step with it.
        var order = Enumerable.Range(0, 2 * rounds).Select(run => run % 2 == 0).ToArray();
        new Random(rounds).Shuffle(order);
        foreach (var hasSecrets in order.Prepend(true).Prepend(false))
        {
            var request = hasSecrets ? ApiClient.BashWith(options, script) : ApiClient.Bash(script);
            (hasSecrets ? masked : plain).Add(await TimeAsync(server, request));
        }

        return (plain[1..], masked[1..]);
    }

    private static async Task<double> TimeAsync(PortalProcess server, JsonObject request)
    {
        request["disableLogArchival"] = true;
        var watch = Stopwatch.StartNew();
        var id = await server.Api.SubmitAsync(request);
        Measure.Check(await server.Api.EndOfAsync(id) == "SUCCEEDED", "A job did not succeed.");
        var milliseconds = watch.Elapsed.TotalMilliseconds;

        // Not timed, since freeing a gigabyte would add the same to both, and so flatter the ratio.
        File.Delete(server.PathOf(id, "stdout"));
        return milliseconds;
    }
}
