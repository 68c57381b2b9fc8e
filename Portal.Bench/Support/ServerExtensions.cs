using System.Diagnostics;
using Microsoft.AspNetCore.Http.Connections;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Extensions.DependencyInjection;
using Portal.E2E.Support;

namespace Portal.Bench.Support;

/// <summary>What benchmarks need of the server beyond what tests do.</summary>
internal static class ServerExtensions
{
    /// <summary>Submits a script, and returns the job's id once its folder is there.</summary>
    public static async Task<string> LaunchAsync(this PortalProcess server, string script)
    {
        var job = await server.Api.SubmitAsync(ApiClient.Bash(script));
        await server.Api.WaitForAsync(job, "RUNNING");
        return job;
    }

    /// <summary>Submits a script, and returns the job's id once it has succeeded.</summary>
    public static async Task<string> RunAsync(this PortalProcess server, string script)
    {
        var job = await server.Api.SubmitAsync(ApiClient.Bash(script));
        Measure.Check(await server.Api.EndOfAsync(job) == "SUCCEEDED", $"The job `{script}` did not succeed.");
        return job;
    }

    /// <summary>Connects to the hub as the log view does: a WebSocket that carries MessagePack.</summary>
    public static async Task<HubConnection> ConnectAsync(this PortalProcess server)
    {
        var connection = new HubConnectionBuilder()
            .WithUrl(new Uri(server.Url, "hubs/jobs"), HttpTransportType.WebSockets, http =>
            {
                http.SkipNegotiation = true;
                http.Headers["Authorization"] = $"Bearer {server.Token}";
                http.WebSocketConfiguration = socket => socket.Proxy = null;
            })
            .AddMessagePackProtocol()
            .Build();
        await connection.StartAsync();
        return connection;
    }

    public static long PeakResidentBytes(this PortalProcess server)
    {
        using var process = Process.GetProcessById(server.ProcessId);
        return process.PeakWorkingSet64;
    }

    public static TimeSpan ProcessorTime(this PortalProcess server)
    {
        using var process = Process.GetProcessById(server.ProcessId);
        return process.TotalProcessorTime;
    }

    /// <summary>The percentage of one core that the server uses over a period.</summary>
    public static async Task<double> LoadAsync(this PortalProcess server, TimeSpan period)
    {
        // The runtime goes on compiling for a while after a burst of work.
        await Task.Delay(TimeSpan.FromSeconds(5));
        var before = server.ProcessorTime();
        await Task.Delay(period);
        return 100 * (server.ProcessorTime() - before) / period;
    }

    /// <summary>
    /// The processor time of the supervisors that have ended, and all that they started. The kernel counts it in
    /// hundredths of a second.
    /// </summary>
    public static TimeSpan JobsProcessorTime(this PortalProcess server)
    {
        var stat = File.ReadAllText($"/proc/{server.ProcessId}/stat");
        var fieldsAfterName = stat.Split(") ")[^1].Split(' ');
        var childTicks = fieldsAfterName[13..15].Sum(long.Parse);
        return TimeSpan.FromMilliseconds(10 * childTicks);
    }
}
