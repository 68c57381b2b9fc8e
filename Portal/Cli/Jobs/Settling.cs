using System.Diagnostics;
using System.Net;
using Portal.Api.Sequences;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core.Jobs;

namespace Portal.Cli.Jobs;

/// <summary>Waits for a job's last attempt, or for all rows of a batch.</summary>
internal static class Settling
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(1);

    public static string PathOf(string id) => $"{SequenceEndpoints.Path}/{PortalClient.Segment(id)}";

    public static string BatchPathOf(string id) => $"{BatchEndpoints.Path}/{PortalClient.Segment(id)}";

    /// <summary>Such as "3 running, 195 succeeded".</summary>
    public static string DescribeCounts(BatchBody batch) =>
        string.Join(", ", batch.Counts.Select(count => $"{count.Value:N0} {count.Key}"));

    /// <summary>Null unless the job has an attempt after this one.</summary>
    public static async Task<string?> FindLaterAttemptAsync(PortalClient client, string id)
    {
        try
        {
            var last = (await client.GetAsync<JobViewBody>(PathOf(id))).Attempts[^1].Id;
            return last == id ? null : last;
        }
        catch (CommandException error) when (error.Status == HttpStatusCode.NotFound)
        {
            // An older server has no attempts. If it is the job that is missing, the next request says so.
            return null;
        }
    }

    /// <returns>Its last attempt.</returns>
    public static async Task<RemoteJob> WaitAsync(PortalClient client, string id)
    {
        // Read once without patience, so that a wrong address is reported at once.
        var job = await client.GetAsync<JobViewBody>(PathOf(id));
        while (!job.Settled)
        {
            await Task.Delay(PollInterval, client.Interrupted);
            job = await PatientlyAsync(client, () => client.GetAsync<JobViewBody>(PathOf(id)));
        }

        return await PatientlyAsync(client, () => RemoteJob.ReadAsync(client, job.Attempts[^1].Id));
    }

    /// <summary>Prints the logs of this attempt and of each later one or, for a batch, its progress.</summary>
    /// <param name="followerOf">Gives the follower for an attempt's id.</param>
    /// <returns>Its last attempt.</returns>
    public static async Task<RemoteJob> FollowAsync(
        PortalClient client,
        string id,
        Func<string, JobFollower> followerOf
    )
    {
        var job = await PatientlyAsync(client, () => client.GetAsync<JobViewBody>(PathOf(id)));
        if (job.IsBatch)
            return await FollowBatchAsync(client, job.Id);

        while (true)
        {
            var ended = await followerOf(id).FollowAsync();
            job = await PatientlyAsync(client, () => client.GetAsync<JobViewBody>(PathOf(ended.Id)));
            if (job.Attempts.SkipWhile(attempt => attempt.Id != id).Skip(1).FirstOrDefault() is not { } next)
                return ended;

            Terminal.PrintMessage($"{ended.Outcome} Attempt {job.Attempt + 1} is job {next.Id}.");
            id = next.Id;
        }
    }

    private static async Task<RemoteJob> FollowBatchAsync(PortalClient client, string id)
    {
        string? shown = null;
        while (true)
        {
            var batch = await PatientlyAsync(client, () => client.GetAsync<BatchBody>(BatchPathOf(id)));
            var isHeldUp = !batch.Settled && batch.Message is not (JobMessages.Running or JobMessages.Accepted);
            var progress = $"Rows: {DescribeCounts(batch)}.{(isHeldUp ? $" {batch.Message}" : "")}";
            if (progress != shown)
                Terminal.PrintMessage(progress);

            shown = progress;
            if (batch.Settled)
            {
                foreach (var failure in batch.Failures)
                    Terminal.PrintMessage($"{failure.Count:N0} × {failure.Cause}");
                return await WaitAsync(client, id);
            }

            await Task.Delay(ProgressInterval, client.Interrupted);
        }
    }

    /// <summary>Jobs outlive their server, so this waits for it to come back.</summary>
    private static async Task<T> PatientlyAsync<T>(PortalClient client, Func<Task<T>> read)
    {
        Stopwatch? outage = null;
        while (true)
        {
            try
            {
                return await read();
            }
            catch (CommandException error) when (error.IsOutage && !(outage?.Elapsed > JobFollower.RetryWindow))
            {
                if (outage is null)
                    Terminal.PrintMessage(JobFollower.DescribeOutage(client));

                outage ??= Stopwatch.StartNew();
                await Task.Delay(ProgressInterval, client.Interrupted);
            }
        }
    }
}
