using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Tests.Support;

namespace Portal.Tests.Jobs.Search;

/// <summary>A search has many ways to its jobs, and all must end where a plain reading of the filter does.</summary>
public sealed class SearchPropertyTests
{
    private static readonly DateTimeOffset Noon = new(2026, 1, 5, 12, 0, 0, TimeSpan.Zero);

    private readonly Random _random = new(7);

    [Fact]
    public async Task Any_mix_of_filters_in_any_order_finds_and_counts_what_a_plain_reading_of_it_would()
    {
        await using var portal = await TestPortal.StartAsync();

        // Enough that the common values are no longer sorted whole. Pairs share a time, and each word of a day has a
        // stretch of its own.
        var stored = Enumerable
            .Range(0, 2400)
            .Select(n => new PastJob($"{n}")
            {
                Name = $"{Any("daily report", "daily reports repeated", "weekly repair")} day{n / 600}",
                User = Any("ann", "ann", "Ann", "bob"),
                Cluster = Any("prod", "query"),
                Command = Any("spark", "hive"),
                State = Any(JobState.Succeeded, JobState.Succeeded, JobState.Failed, JobState.Killed),
                Tags = Any<string[]>([], ["a"], ["a", "b"], ["A"]),
                Created = Noon.AddMinutes(n / 2),
                Wait = TimeSpan.FromSeconds(_random.Next(50)),
                Run = TimeSpan.FromSeconds(_random.Next(500)),
            })
            .ToList();
        await PastJob.StoreAsync(portal, stored);

        for (var round = 0; round < 90; round++)
        {
            var filter = AnyFilter();
            var caller = Maybe(Caller.Named("bob", Role.Runner)) ?? TestPortal.Admin;
            var (order, key, descending) = AnyOrder();
            var matches = stored.Where(job => Matches(filter, job) && (caller.IsAdmin || job.User == "bob")).Reverse();
            var expected = (key is null ? matches.Reverse() : matches.OrderBy(key, StringComparer.Ordinal))
                .Select(job => job.Id)
                .ToList();
            if (descending)
                expected.Reverse();

            var slice = new JobSlice(Any(0, 0, 2, 700), Any(1, 5), Any<int?>(null, 20, 3000));

            var found = await portal.Get<JobSearch>().SearchAsync(caller, filter, order, slice);

            Assert.Equal(expected.Skip(slice.Skip).Take(slice.Take), found.Jobs.Select(job => job.Id));
            if (slice.CountUpTo == 20 && found.HasMore)
                Assert.InRange(found.Total, found.Jobs.Count > 0 ? slice.Skip + slice.Take : 0, expected.Count - 1);
            else if (slice.CountUpTo != 20 || found.Jobs.Count > 0)
                Assert.Equal((expected.Count, false), (found.Total, found.HasMore));
        }
    }

    [Theory]
    [InlineData(false, "3 2 1 4")]
    [InlineData(true, "4 1 2 3")]
    public async Task A_words_or_a_tags_jobs_are_sorted_by_name_with_ties_as_in_any_other_list(
        bool descending,
        string ids
    )
    {
        await using var portal = await TestPortal.StartAsync();
        await PastJob.StoreAsync(
            portal,
            new (string Name, int Minute)[]
            {
                ("daily", 0),
                ("Weekly B", 1),
                ("weekly a", 2),
                ("weekly a", 2),
                ("weekly b", 0),
            }.Select(
                (job, n) =>
                    new PastJob($"{n}")
                    {
                        Name = job.Name,
                        Created = Noon.AddMinutes(job.Minute),
                        Tags = n > 0 ? ["t"] : [],
                    }
            )
        );

        foreach (
            var filter in (JobFilter[])
                [new() { Text = "weekly" }, new() { Tags = ["t"] }, new() { Text = "weekly", Tags = ["t"] }]
        )
        {
            var found = await portal
                .Get<JobSearch>()
                .SearchAsync(TestPortal.Admin, filter, JobOrder.ByName(descending), new JobSlice(0, 10));
            Assert.Equal(ids, string.Join(' ', found.Jobs.Select(job => job.Id)));
        }
    }

    private static bool Matches(JobFilter filter, PastJob job) =>
        (filter.Text?.Split(' ') ?? []).All(start =>
            job.Name!.Split(' ').Any(word => word.StartsWith(start, StringComparison.Ordinal))
        )
        && filter.User?.Matches(job.User) != false
        && filter.ClusterName?.Matches(job.Cluster) != false
        && (filter.CommandId is null || filter.CommandId == $"{job.Command}-id")
        && filter.Tags.All(job.Tags.Contains)
        && filter.States?.Contains(job.State) != false
        && !(job.Created < filter.Created.From)
        && !(job.Created >= filter.Created.Before);

    private JobFilter AnyFilter() =>
        new()
        {
            Text = Maybe("rep", "report", "week", "day1", "daily day2", "day0 day3", "none"),
            User = Maybe<TextPattern>(new("ann"), new("%nn"), new("%z")),
            ClusterName = Maybe(new TextPattern("prod")),
            CommandId = Maybe("hive-id"),
            Tags = Maybe<string[]>(["a"], ["b", "a"]) ?? [],
            States = Maybe<JobState[]>([JobState.Failed], [JobState.Killed, JobState.Succeeded], []),
            Created = new(Maybe<DateTimeOffset?>(Noon.AddMinutes(40)), Maybe<DateTimeOffset?>(Noon.AddMinutes(1000))),
        };

    private (JobOrder Order, Func<PastJob, string>? Key, bool Descending) AnyOrder()
    {
        var down = Any(false, true);
        return Any<(JobOrder, Func<PastJob, string>?, bool)>(
            (JobOrder.ByArrival(down), null, down),
            (JobOrder.ByArrival(down), null, down),
            (JobOrder.ByName(down), job => job.Name!, down),
            (JobOrder.ByColumn(nameof(Job.User), down), job => job.User.ToLowerInvariant(), down),
            (JobOrder.ByColumn(nameof(Job.State), down), job => $"{job.State}", down),
            (JobOrder.ByWait(Noon, down), job => $"{job.Wait}", down),
            (JobOrder.ByRunTime(Noon, down), job => $"{job.Run}", down)
        );
    }

    private T Any<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private T? Maybe<T>(params T[] choices) => _random.Next(4) == 0 ? Any(choices) : default;
}
