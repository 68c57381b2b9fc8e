using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Tests.Support;

namespace Portal.Tests.Jobs.Search;

public sealed class JobSearchTests : IAsyncLifetime
{
    private static readonly DateTimeOffset Noon = new(2026, 1, 5, 12, 0, 0, TimeSpan.Zero);

    private TestPortal _portal = null!;

    private JobSearch Search => _portal.Get<JobSearch>();

    public async ValueTask InitializeAsync() => _portal = await TestPortal.StartAsync();

    public ValueTask DisposeAsync() => _portal.DisposeAsync();

    [Fact]
    public async Task Any_mix_of_filters_finds_and_counts_what_a_plain_reading_of_it_would()
    {
        var random = new Random(7);
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        T? Maybe<T>(params T[] choices) => random.Next(3) == 0 ? Any(choices) : default;

        var stored = Enumerable.Range(0, 300).Select(n => new PastJob($"{n}")
        {
            Name = Any("daily report", "daily reports", "weekly repair"),
            User = Any("ann", "Ann", "bob"),
            Cluster = Any("prod", "query"),
            State = Any(JobState.Succeeded, JobState.Failed, JobState.Killed),
            Tags = Any<string[]>([], ["a"], ["a", "b"], ["A"]),
            Created = Noon.AddMinutes(n),
        }).ToList();
        await PastJob.StoreAsync(_portal, stored);

        for (var round = 0; round < 150; round++)
        {
            var (text, user, cluster, tags) = (Maybe("rep", "report", "week", "none"), Maybe("ann", "%nn"), Maybe("prod"), Maybe<string[]>(["a"], ["b", "a"]) ?? []);
            var states = Maybe<JobState[]>([JobState.Failed], [JobState.Killed, JobState.Succeeded], []);
            var range = new TimeRange(Maybe<DateTimeOffset?>(Noon.AddMinutes(40)), Maybe<DateTimeOffset?>(Noon.AddMinutes(250)));
            var caller = Maybe(Caller.Named("bob", Role.Runner)) ?? TestPortal.Admin;
            var expected = stored.Where(job =>
                (text is null || job.Name!.Split(' ').Any(word => word.StartsWith(text, StringComparison.Ordinal)))
                && (user is null || new TextPattern(user).Matches(job.User)) && (cluster is null || job.Cluster == cluster)
                && tags.All(job.Tags.Contains) && states?.Contains(job.State) != false
                && !(job.Created < range.From) && !(job.Created >= range.Before) && (caller.IsAdmin || job.User == "bob")).Reverse().ToList();

            var filter = new JobFilter { Text = text, User = Pattern(user), ClusterName = Pattern(cluster), Tags = tags, States = states, Created = range };
            var found = await Search.SearchAsync(caller, filter, JobOrder.NewestFirst, new JobSlice(2, 5));

            Assert.Equal(expected.Skip(2).Take(5).Select(job => job.Id), found.Jobs.Select(job => job.Id));
            Assert.Equal(expected.Count, found.Total);
        }
    }

    [Fact]
    public async Task The_database_reads_a_pattern_exactly_as_the_registry_does()
    {
        var random = new Random(11);
        string Text() => random.GetString(@"aA%_*?[]\^é", random.Next(1, 4));
        var names = Enumerable.Range(0, 400).Select(_ => Text()).Distinct().ToList();
        await PastJob.StoreAsync(_portal, names.Select((name, n) => new PastJob($"{n}") { Name = name }));

        foreach (var pattern in Enumerable.Range(0, 200).Select(n => new TextPattern(n % 2 == 0 ? Text() : $"{Text()}%")))
        {
            var found = await Search.SearchAsync(TestPortal.Admin, new JobFilter { Name = pattern }, JobOrder.NewestFirst, new JobSlice(0, names.Count));
            Assert.Equal(names.Where(pattern.Matches).Order(StringComparer.Ordinal), found.Jobs.Select(job => job.Name).Order(StringComparer.Ordinal));
        }
    }

    [Theory]
    [InlineData("REVENUE", "etl-7")]
    [InlineData("dailyrev", "etl-7")]
    [InlineData("2026-03 daily", "etl-7")]
    [InlineData("etl-7", "etl-7")]
    [InlineData("GRÖ", "3f2a9c1e-0b7d-4c55-9a10-5e6f7a8b9c0d")]
    [InlineData("3f2a9", "3f2a9c1e-0b7d-4c55-9a10-5e6f7a8b9c0d")]
    [InlineData("3f2a9c1e-0b7d-4c55-9a10-5e6f7a8b9c0d", "3f2a9c1e-0b7d-4c55-9a10-5e6f7a8b9c0d")]
    [InlineData("%", "3f2a9c1e-0b7d-4c55-9a10-5e6f7a8b9c0d")]
    [InlineData("daily größe", null)]
    public async Task Text_finds_jobs_by_the_words_of_their_names_and_ids(string text, string? id)
    {
        await PastJob.StoreAsync(_portal, new PastJob("etl-7") { Name = "DailyRevenue_2026-03-01" }, new PastJob("3f2a9c1e-0b7d-4c55-9a10-5e6f7a8b9c0d") { Name = "Größe in %" });

        Assert.Equal(id, (await IdsAsync(new JobFilter { Text = text })).SingleOrDefault());
    }

    [Fact]
    public async Task A_start_that_thousands_of_words_share_is_found_too()
    {
        var words = string.Join(' ', Enumerable.Range(0, 60).Select(n => $"w{n}"));
        await PastJob.StoreAsync(_portal, [.. Enumerable.Range(0, 90).Select(n => new PastJob($"{n}") { Name = words }), new PastJob("other")]);

        Assert.Equal(90, (await IdsAsync(new JobFilter { Text = "w" })).Count);
    }

    [Fact]
    public async Task A_job_that_never_started_matches_no_filter_on_its_start_or_end()
    {
        await PastJob.StoreAsync(_portal, new PastJob("ran") { Created = Noon }, new PastJob("refused") { Created = Noon, State = JobState.Invalid, Wait = null });

        Assert.Equal(["ran"], await IdsAsync(new JobFilter { Started = new(Noon.AddSeconds(1), null) }));
        Assert.Equal(["ran"], await IdsAsync(new JobFilter { Finished = new(null, Noon.AddSeconds(12)) }));
        Assert.Empty(await IdsAsync(new JobFilter { Finished = new(null, Noon.AddSeconds(11)) }));
    }

    [Fact]
    public async Task Jobs_sort_by_how_long_they_waited_and_ran()
    {
        await PastJob.StoreAsync(
            _portal,
            new PastJob("long") { Wait = TimeSpan.FromSeconds(2), Run = TimeSpan.FromDays(30) },
            new PastJob("never") { State = JobState.Killed, Wait = null },
            new PastJob("late") { Wait = TimeSpan.FromSeconds(100), Run = TimeSpan.FromSeconds(9) });

        Assert.Equal(["long", "late", "never"], await IdsAsync(new JobFilter(), JobOrder.ByColumn(JobOrder.RunTime(DateTimeOffset.UtcNow), descending: true)));
        Assert.Equal(["late", "long", "never"], await IdsAsync(new JobFilter(), JobOrder.ByColumn(JobOrder.WaitTime, descending: true)));
    }

    [Theory]
    [InlineData(9, 9, true)]
    [InlineData(10, 10, false)]
    [InlineData(null, 10, false)]
    public async Task Counting_stops_where_it_is_told_to_and_says_so(int? cap, int total, bool hasMore)
    {
        await PastJob.StoreAsync(_portal, Enumerable.Range(0, 10).Select(n => new PastJob($"{n}")));

        var found = await Search.SearchAsync(TestPortal.Admin, new JobFilter(), JobOrder.NewestFirst, new JobSlice(0, 3, cap));

        Assert.Equal((3, total, hasMore), (found.Jobs.Count, found.Total, found.HasMore));
    }

    [Fact]
    public async Task Reading_all_keeps_the_order_across_batches()
    {
        var stored = Enumerable.Range(0, 1100).Select(n => new PastJob($"{n}") { Created = Noon.AddSeconds(-n) }).ToList();
        await PastJob.StoreAsync(_portal, stored);

        Assert.Equal(stored.Select(job => job.Id), await IdsAsync(new JobFilter()));
    }

    private static TextPattern? Pattern(string? text) => text is null ? null : new(text);

    private async Task<List<string>> IdsAsync(JobFilter filter, IReadOnlyList<JobOrder>? order = null) =>
        await Search.ReadAllAsync(TestPortal.Admin, filter, order ?? JobOrder.NewestFirst, CancellationToken.None).Select(job => job.Id).ToListAsync();
}
