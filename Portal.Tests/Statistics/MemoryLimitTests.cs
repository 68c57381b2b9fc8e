using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Portal.Core;
using Portal.Core.Execution.Local;
using Portal.Core.Jobs;
using Portal.Core.Linux;
using Portal.Core.Persistence;
using Portal.Core.Registry;
using Portal.Core.Statistics;
using Portal.Testing;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Statistics;

public sealed class MemoryLimitTests
{
    private const string Enforce = "Portal:Jobs:MemoryLimit=Enforce";

    [Fact]
    public async Task By_default_a_job_that_passes_its_memory_goes_on_with_a_warning_that_outlasts_a_restart()
    {
        await using var portal = await StartAsync();
        var job = await portal.SubmitAsync(Asking(64, $"({Hold(110)}); until [ -e end ]; do sleep 0.05; done"));

        var running = await Eventually.Get(() => portal.ReloadAsync(job), seen => seen.PeakMemoryBytes > 102 << 20);
        portal.OpenGate(job);
        await portal.StartAgainAsync();
        File.WriteAllText(portal.PathOf(job, "end"), "");
        job = await portal.EndOfAsync(job);

        Assert.Equal((JobState.Running, MemoryExcess.Tolerated), (running.State, running.MemoryExcess));
        Assert.Equal((JobState.Succeeded, JobMessages.Succeeded), (job.State, job.Message));
        Assert.Matches(
            @"^This job used 1\d\d MB of memory, more than the 64 MB that it asked for\. Ask for 192 MB next time\.$",
            (await StatisticsAsync(portal, job)).MemoryWarning
        );
    }

    [Fact]
    public async Task An_enforced_job_fails_with_both_figures_when_its_whole_tree_passes_its_memory()
    {
        await using var portal = await StartAsync(Enforce, "Portal:Jobs:KillGraceSeconds=600");

        // Neither process passes it alone. One has left the session and lost its parent, and both ignore TERM.
        var job = await portal.RunAsync(Asking(64, $"trap '' TERM; (setsid {Hold(40)} & echo $!); {Hold(40)}"));

        Assert.Equal((JobState.Failed, 137), (job.State, job.ExitCode));
        Assert.Matches(@"^Job ran out of memory: it reached [6-9]\d MB, and had asked for 64 MB\.$", job.Message);
        Assert.Equal("""{"exitCode": "137"}""", portal.Read(job, JobDirectories.DoneFile).Trim());
        Assert.DoesNotContain(Processes.IdsIn(portal.Read(job)), Processes.IsAlive);
    }

    [Fact]
    public async Task Shared_pages_count_once_and_the_file_cache_not_at_all()
    {
        var python = Requires.Program("python3");
        await using var portal = await StartAsync(Enforce);
        const string Script = """
            import mmap, os, time
            size = 40 << 20
            heap = b"x" * size
            shared = mmap.mmap(-1, size)
            with open("big", "w+b") as file:
                file.truncate(4 * size)
                cached = mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ)
            os.fork(); os.fork()
            for at in range(0, size, 4096): shared[at] = 1
            for at in range(0, 4 * size, 4096): cached[at]
            os.write(1, b".")
            while not os.path.exists("gate"): time.sleep(0.05)
            """;
        Assert.SkipWhen(new DriveInfo(portal.Temp.Path).DriveType == DriveType.Ram, "Files in tmpfs are memory.");
        var job = await portal.SubmitAsync(Asking(128, $"{python} hold.py"), ("hold.py", Script));
        await Eventually.True(() => portal.Read(job) == "....");

        var before = (await StatisticsAsync(portal, job)).Usage.Series.Count;
        await Eventually.Get(() => StatisticsAsync(portal, job), seen => seen.Usage.Series.Count > before + 1);
        portal.OpenGate(job);
        job = await portal.EndOfAsync(job);

        Assert.Equal((JobState.Succeeded, null), (job.State, job.MemoryExcess));
        Assert.InRange(job.PeakMemoryBytes!.Value >> 20, 80, 110);
    }

    [Theory]
    [InlineData("Warn", "Enforce", JobState.Failed)]
    [InlineData("Enforce", "warn", JobState.Succeeded)]
    public async Task A_clusters_setting_overrides_the_servers(string server, string cluster, JobState expected)
    {
        await using var portal = await StartAsync($"Portal:Jobs:MemoryLimit={server}");
        await SetClusterAsync(portal, $"\"{cluster}\"");
        var job = await portal.SubmitAsync(Asking(16, Hold(40)));

        await Eventually.Get(() => portal.ReloadAsync(job), current => current.MemoryExcess is not null);
        portal.OpenGate(job);

        Assert.Equal(expected, (await portal.EndOfAsync(job)).State);
    }

    [Fact]
    public async Task A_job_that_an_earlier_server_launched_is_stopped_too()
    {
        await using var portal = await StartAsync(Enforce);
        var job = await portal.SubmitAsync(Asking(16, $"{Gate}; rm gate; {Hold(40)}"));
        await portal.WaitForAsync(job, JobState.Running);

        await portal.StartAgainAsync();
        portal.OpenGate(job);

        Assert.StartsWith("Job ran out of memory", (await portal.EndOfAsync(job)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("\"Strict\"", "`Strict`")]
    [InlineData("true", "`true`")]
    public async Task A_wrong_setting_of_a_cluster_is_named_and_refused(string json, string named)
    {
        await using var portal = await StartAsync();

        var refusal = await Assert.ThrowsAsync<PortalException>(() => SetClusterAsync(portal, json));

        Assert.Contains($"`metadata.portal.memoryLimit` cannot be {named}", refusal.Message, StringComparison.Ordinal);
        Assert.Null(portal.Get<RegistryStore>().Current.Find<Cluster>("local")!.Metadata);
    }

    [Fact]
    public async Task A_wrong_setting_that_an_earlier_version_stored_is_ignored()
    {
        const string Metadata = """{"portal": {"memoryLimit": 5}}""";
        await using var portal = await StartAsync();
        await portal
            .Get<Database>()
            .WriteAsync(db =>
                db.Set<Cluster>().ExecuteUpdateAsync(set => set.SetProperty(row => row.Metadata, Metadata))
            );

        await portal.StartAgainAsync();

        var job = await portal.RunAsync(Bash("true"));
        Assert.Equal((JobState.Succeeded, Metadata), (job.State, job.Details.Placement!.Cluster.Metadata));
    }

    /// <summary>A folder stands in for the cgroup, and the job does to it what the kernel's manual says.</summary>
    [Theory]
    [InlineData(1, "Job ran out of memory: it reached 64 MB, and had asked for 64 MB.")]
    [InlineData(0, JobMessages.Failed)]
    public async Task Where_the_cgroup_offers_a_limit_it_is_set_and_only_a_kill_for_it_is_out_of_memory(
        int timesAtLimit,
        string message
    )
    {
        using var groups = new TempFolder();
        await using var portal = await StartAsync(
            services =>
                services
                    .AddSingleton(provider => FinderIn(groups.Path, provider))
                    .AddSingleton<IStagingHook, StandInGroup>(),
            Enforce
        );

        var job = await portal.RunAsync(
            Asking(
                64,
                $"""
                cd {groups.Path}/*; tail -v memory.*
                printf 'max 9\noom {timesAtLimit}\noom_kill 1\n' > memory.events; kill -KILL $$
                """
            )
        );

        Assert.Equal(
            "==> memory.max <==\n67108864\n==> memory.oom.group <==\n1\n==> memory.swap.max <==\n0",
            portal.Read(job)
        );
        Assert.Equal((JobState.Failed, 137, message), (job.State, job.ExitCode, job.Message));
        Assert.Equal(timesAtLimit > 0, job.MemoryExcess == MemoryExcess.Stopped);
    }

    private static JobRequest Asking(int memoryMb, string script) => Bash(script) with { MemoryMb = memoryMb };

    /// <summary>A command that holds this much until its job's gate opens.</summary>
    private static string Hold(int megabytes) =>
        $"{Requires.Program("perl")} -e 'vec($held, {megabytes} << 20, 8) = 1; "
        + "select(undef, undef, undef, 0.05) until -e q(gate)'";

    private static Task<JobStatistics> StatisticsAsync(TestPortal portal, Job job) =>
        portal.Get<StatisticsQueries>().GetAsync(Admin, job.Id);

    private static Task SetClusterAsync(TestPortal portal, string json) =>
        portal.EditRegistryAsync(registry =>
            registry.Change<Cluster>("local", cluster =>
                cluster with
                {
                    Metadata = $$$"""{"portal": {"memoryLimit": {{{json}}}}}""",
                }
            )
        );

    private static LaunchFinder FinderIn(string folder, IServiceProvider services) =>
        new(
            services.GetRequiredService<DataFolder>(),
            services.GetRequiredService<JobDirectories>(),
            services.GetRequiredService<ProcessIndex>(),
            services.GetRequiredService<IOptions<JobOptions>>()
        )
        {
            ParentGroup = new ControlGroup(folder),
        };

    private sealed class StandInGroup(LaunchFinder finder) : IStagingHook
    {
        public Task<IReadOnlyList<string>> StageAsync(Job job, string folder, CancellationToken cancellation)
        {
            var group = Directory.CreateDirectory(finder.GroupOf(job.Key)!.Folder).FullName;
            File.WriteAllText($"{group}/memory.max", "max\n");
            File.WriteAllText($"{group}/memory.swap.max", "max\n");
            File.WriteAllText($"{group}/memory.oom.group", "0\n");
            return Task.FromResult<IReadOnlyList<string>>([]);
        }
    }
}
