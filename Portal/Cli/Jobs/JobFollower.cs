using System.Diagnostics;
using Microsoft.AspNetCore.SignalR;
using Portal.Api.Jobs;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core.Jobs;

namespace Portal.Cli.Jobs;

/// <summary>
/// Prints a job's files until it ends. Jobs outlive their server, so this reconnects after a restart.
/// </summary>
internal sealed class JobFollower(PortalClient client, string id, IReadOnlyList<FileTail> tails)
{
    public static readonly TimeSpan RetryWindow = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    /// <summary>Longer than the connect timeout, so an attempt that lasted this long must have connected.</summary>
    private static readonly TimeSpan ConnectedThreshold = TimeSpan.FromMinutes(1);

    private string? _lastWaitReason;

    /// <summary>Follows stdout into <paramref name="stdout"/>, and stderr into stderr.</summary>
    public static JobFollower Of(PortalClient client, string id, RawOutput stdout) =>
        new(
            client,
            id,
            [new FileTail(id, JobDirectories.Stdout, stdout), new FileTail(id, JobDirectories.Stderr, RawOutput.Stderr)]
        );

    public static string DescribeOutage(PortalClient client) =>
        $"Lost the connection to {client.Target.Address}. Trying again for {RetryWindow.TotalMinutes} minutes.";

    /// <returns>The job as it ended.</returns>
    public async Task<RemoteJob> FollowAsync()
    {
        try
        {
            var job = await FollowWithRetriesAsync();
            if (job.MemoryWarning is { } warning)
                Terminal.PrintMessage($"Warning: {warning}");

            return job;
        }
        catch (Exception) when (client.Interrupted.IsCancellationRequested)
        {
            Terminal.PrintMessage(
                $"The job goes on. Follow it with `portal logs -f {id}`, or end it with `portal kill {id}`."
            );
            throw;
        }
    }

    // A broken connection can throw nearly any exception, so this lists the errors that are not outages.
    private static bool IsOutage(Exception error) =>
        error is not (CommandException { IsOutage: false } or OutputException);

    private async Task<RemoteJob> FollowWithRetriesAsync()
    {
        Stopwatch? outage = null;
        while (true)
        {
            var attempt = Stopwatch.StartNew();
            var received = tails.Sum(tail => tail.Offset);
            try
            {
                await StreamAsync();
                var job = await RemoteJob.ReadAsync(client, id);
                return job.HasEnded ? job : throw new HubException("The log ended before the job.");
            }
            catch (Exception error) when (IsOutage(error) && !client.Interrupted.IsCancellationRequested)
            {
                // The server also ends a stream when the job is no longer shared with its reader.
                if (error is HubException)
                    await ThrowIfRefusedAsync();

                if (
                    outage is null
                    || attempt.Elapsed > ConnectedThreshold
                    || tails.Sum(tail => tail.Offset) != received
                )
                {
                    outage = Stopwatch.StartNew();
                    Terminal.PrintMessage(DescribeOutage(client));
                }

                if (outage.Elapsed > RetryWindow)
                    throw new CommandException($"Gave up on job {id}, which may still be running. {error.Message}");
            }

            await Task.Delay(RetryDelay, client.Interrupted);
        }
    }

    private async Task ThrowIfRefusedAsync()
    {
        try
        {
            await client.SendAsync(HttpMethod.Get, RemoteJob.PathOf(id));
        }
        catch (CommandException error) when (error.IsOutage)
        {
            // The caller reports the outage.
        }
    }

    private async Task StreamAsync()
    {
        // The hub's errors do not distinguish a rejected request from an outage, so first check each file over HTTP.
        foreach (var tail in tails)
        {
            var query = PortalClient.Query(("path", tail.Path), ("count", "0"));
            await client.SendAsync(HttpMethod.Get, $"api/portal/jobs/{PortalClient.Segment(id)}/bytes{query}");
        }

        await using var hub = client.NewHubConnection();
        await hub.StartAsync(client.Interrupted);
        using var linked = CancellationTokenSource.CreateLinkedTokenSource(client.Interrupted);
        var waiting = ReportWaitReasonAsync(linked.Token);
        Task[] following = [.. tails.Select(tail => tail.FollowAsync(hub, linked.Token))];
        try
        {
            await foreach (var ended in Task.WhenEach(following))
                await ended;
        }
        finally
        {
            await linked.CancelAsync();
            await Task.WhenAll([waiting, .. following]).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ReportWaitReasonAsync(CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(2 * RetryDelay);
        while (
            await timer.WaitForNextTickAsync(cancellation)
            && await RemoteJob.ReadAsync(client, id) is { Status: GenieStatus.Init } job
        )
        {
            if (job.StatusMsg != _lastWaitReason)
            {
                _lastWaitReason = job.StatusMsg;
                Terminal.PrintMessage($"Not started yet. {job.StatusMsg}");
            }
        }
    }
}
