using Bunit;
using Portal.Components.Admin;
using Portal.Components.Dashboard;
using Portal.Components.Nodes;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Nodes;
using Portal.Core.Persistence;
using Portal.Core.Scheduling;
using Portal.Tests.Support;

namespace Portal.Tests.Components;

/// <summary>On SQLite no leader runs, so another node stays as the test describes it.</summary>
public sealed class QueueStateTests : IAsyncLifetime
{
    private TestPortal _portal = null!;

    public async ValueTask InitializeAsync() =>
        _portal = await TestPortal.StartAsync("Portal:Database:Provider=Sqlite", "Portal:Database:ConnectionString=");

    public ValueTask DisposeAsync() => _portal.DisposeAsync();

    [Fact]
    public async Task With_the_only_node_drained_the_pages_say_that_no_job_starts()
    {
        await DrainAsync(true);
        await using var admin = new PageContext(_portal);
        await using var runner = new PageContext(_portal, Caller.Named("ron", Role.Runner));

        var queue = admin.Render<QueuePanel>();
        var dashboard = runner.Open<DashboardPage>("");

        await queue.WaitForAssertionAsync(() => Assert.Equal("No node takes jobs", queue.Find(".badge").Words()));
        Assert.StartsWith("Every node is drained", (await dashboard.WaitForElementAsync(".notice")).Words());

        await DrainAsync(false);
        await queue.WaitForAssertionAsync(() => Assert.Equal("Starting jobs", queue.Find(".badge").Words()));
    }

    [Theory]
    [InlineData(false, false, "Starting jobs")]
    [InlineData(true, false, "No node takes jobs")]
    [InlineData(false, true, "No node takes jobs")]
    public async Task Another_node_counts_unless_it_is_drained_or_silent(bool draining, bool silent, string state)
    {
        var other = new Node
        {
            Id = "other",
            IsDraining = draining,
            IsSilent = silent,
        };
        await _portal.Get<Database>().WriteAsync(db => db.Add(other).Context.SaveChangesAsync());
        await DrainAsync(true);
        await using var pages = new PageContext(_portal);

        var queue = pages.Render<QueuePanel>();

        Assert.Equal(state, (await queue.WaitForElementAsync(".badge")).Words());
    }

    [Theory]
    [InlineData(1, 0, false, false)]
    [InlineData(2, 0, false, true)]
    [InlineData(1, 100_000, false, true)]
    [InlineData(1, 0, true, true)]
    public async Task A_drained_node_forecasts_a_wait_only_if_no_other_would_start_the_job(
        int running,
        int usedMb,
        bool paused,
        bool waits
    )
    {
        var other = new Node
        {
            Id = "other",
            Running = running,
            MaxRunning = 2,
            MemoryUsedMb = usedMb,
            MemoryBudgetMb = 100_000,
        };
        await _portal.Get<Database>().WriteAsync(db => db.Add(other).Context.SaveChangesAsync());
        await DrainAsync(true);
        if (paused)
            await _portal.Get<QueueControl>().PauseAsync(TestPortal.Admin, null);

        var nodes = _portal.Get<NodeDirectory>();
        var plan = await _portal.Get<JobPlanner>().PreviewAsync(TestPortal.Admin, TestPortal.Bash("true"));

        Assert.Equal(waits, await nodes.ForecastAsync(plan) is not null);
        Assert.Equal(2, (await nodes.TotalLoadAsync()).MaxRunning);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1, false)]
    public async Task Work_that_runs_off_the_nodes_needs_only_a_slot_of_its_executor(int slots, bool waits)
    {
        await _portal.Get<Database>().WriteAsync(db => db.Add(new Node { Id = "other" }).Context.SaveChangesAsync());
        await DrainAsync(true);
        var plan = await _portal.Get<JobPlanner>().PreviewAsync(TestPortal.Admin, TestPortal.Bash("true"));
        plan = plan with { Executor = plan.Executor! with { UsesNodeMemory = false, Slots = slots } };

        Assert.Equal(waits, await _portal.Get<NodeDirectory>().ForecastAsync(plan) is not null);
    }

    [Fact]
    public async Task A_drained_node_adds_no_room_to_the_capacity()
    {
        await DrainAsync(true);
        await using var pages = new PageContext(_portal);

        var dashboard = pages.Open<DashboardPage>("");

        Assert.Equal("0 of 0", (await dashboard.WaitForElementAsync(".gauge .muted")).Words());
    }

    [Fact]
    public async Task No_node_is_said_to_take_jobs_from_a_paused_queue()
    {
        await _portal.Get<QueueControl>().PauseAsync(TestPortal.Admin, null);
        await using var pages = new PageContext(_portal);

        var nodes = pages.Render<NodesPanel>();

        Assert.Equal("Queue paused", (await nodes.WaitForElementAsync("td > .badge")).Words());
    }

    private Task DrainAsync(bool draining) =>
        _portal.Get<NodeDirectory>().DrainAsync(TestPortal.Admin, _portal.Get<ThisNode>().Id, draining);
}
