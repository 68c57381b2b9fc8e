using Portal.Core.Batches;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Batches;
using Portal.Core.Sequencing;
using Portal.Testing;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Sequencing;

internal static class TestSequences
{
    public static JobRequest Named(this JobRequest request, string id) => request with { Id = id, Name = id };

    public static JobRequest Retried(this JobRequest request, int attempts, int delaySeconds = 0, params string[] on) =>
        request.Retried(
            new RetryPolicy
            {
                Attempts = attempts,
                DelaySeconds = delaySeconds,
                On = on.Length > 0 ? on : null,
            }
        );

    public static JobRequest Retried(this JobRequest request, RetryPolicy policy) =>
        request with
        {
            Options = request.Options with { Retry = policy },
        };

    public static JobRequest After(this JobRequest request, params string[] ids) =>
        request with
        {
            Options = request.Options with { After = ids },
        };

    public static JobRequest AfterAny(this JobRequest request, params string[] ids) =>
        request with
        {
            Options = request.Options with { AfterAny = ids },
        };

    public static JobRequest Needing(this JobRequest request, params string[] addresses) =>
        request with
        {
            Dependencies = addresses,
        };

    /// <summary>A batch whose rows have <c>N</c>, from 1.</summary>
    public static JobRequest Each(this JobRequest request, int rows, int? parallel = null) =>
        request.Each(new BatchRequest { Rows = RowSources.OfRange("N", $"1..{rows}").Rows, Parallel = parallel });

    public static JobRequest Each(this JobRequest request, BatchRequest batch) =>
        request with
        {
            Options = request.Options with { Batch = batch },
        };

    public static async Task<IReadOnlyList<Job>> AttemptsAsync(this TestPortal portal, Job job) =>
        (await portal.Get<SequenceQueries>().ReadAsync(Admin, job.Id)).Attempts;

    /// <summary>All attempts, once the last has ended.</summary>
    public static Task<IReadOnlyList<Job>> SettleAsync(this TestPortal portal, Job job) =>
        Eventually.Get(() => portal.AttemptsAsync(job), attempts => attempts[^1].IsSettled);

    public static async Task<JobState[]> StatesAsync(this TestPortal portal, Job job) =>
        [.. (await portal.SettleAsync(job)).Select(attempt => attempt.State)];

    /// <summary>Such as "2 Failed, 8 Succeeded".</summary>
    public static async Task<string> CountsAsync(this TestPortal portal, Job batch)
    {
        var counts = (await portal.Get<BatchQueries>().ReadAsync(Admin, batch.Id)).Counts;
        return string.Join(", ", counts.OrderBy(count => $"{count.Key}").Select(count => $"{count.Value} {count.Key}"));
    }

    public static Task WaitForCountsAsync(this TestPortal portal, Job batch, string expected) =>
        Eventually.Get(() => portal.CountsAsync(batch), counts => counts == expected, expected);

    public static Task<List<RowView>> RowsAsync(this TestPortal portal, Job batch) =>
        portal.Get<BatchQueries>().ReadRowsAsync(Admin, batch.Id, new RowFilter(0, BatchQueries.MaxRows));

    /// <summary>Shell text that waits until a file of that name is written into the test's folder.</summary>
    public static string Until(this TestPortal portal, string name) =>
        $"until [ -e {portal.Temp.PathOf(name)} ]; do sleep 0.05; done";
}
