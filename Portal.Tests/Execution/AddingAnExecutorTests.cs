using Microsoft.Extensions.DependencyInjection;
using Portal.Components.Registry.Forms;
using Portal.Core;
using Portal.Core.Execution;
using Portal.Core.Execution.Accounts;
using Portal.Core.Jobs;
using Portal.Core.Registry;
using Portal.Core.Registry.Executors;
using Portal.Core.Scheduling;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Execution;

/// <summary>An executor that the product knows nothing about, added as the architecture page says.</summary>
public sealed class AddingAnExecutorTests
{
    [Fact]
    public async Task One_registration_gives_it_settings_jobs_and_a_handle()
    {
        await using var portal = await StartWithExecutorAsync();
        await AddClusterAsync(portal, """{"portal":{"executor":"instant","region":"north"}}""");

        var job = await portal.RunAsync(OnInstant("job"));

        Assert.Equal((JobState.Succeeded, "instant", "north-job"), (job.State, job.Executor, job.Handle));
        Assert.Equal((null, null), (job.ProcessId, job.SlurmJobId));
        var registry = portal.Get<RegistryStore>().Current;
        Assert.Equal(
            "north",
            new ResourceDraft(registry.Get<Cluster>("other"), registry.Executors)["metadata.portal.region"]
        );
    }

    [Theory]
    [InlineData("""{"portal":{"executor":"instant","region":"moon"}}""", "`metadata.portal.region` is too far away.")]
    [InlineData("""{"portal":{"executor":"nope"}}""", "use `local` or `slurm` or `instant`.")]
    public async Task A_cluster_is_checked_by_its_rules(string metadata, string mistake)
    {
        await using var portal = await StartWithExecutorAsync();

        var refused = await Assert.ThrowsAsync<PortalException>(() => AddClusterAsync(portal, metadata));

        Assert.EndsWith(mistake, refused.Message);
    }

    [Fact]
    public async Task It_shares_the_nodes_memory_with_the_local_executor()
    {
        await using var portal = await StartWithExecutorAsync("Portal:Jobs:MemoryBudgetMb=1000");
        await AddClusterAsync(portal);
        var local = await portal.WaitForAsync(
            await portal.SubmitAsync(Bash(Gate) with { MemoryMb = 600 }),
            JobState.Running
        );

        var job = await portal.SubmitAsync(OnInstant("job") with { MemoryMb = 600 });
        Assert.Contains("400 MB is free", portal.Get<Scheduler>().Explain(job)?.Reason);

        portal.OpenGate(local);
        Assert.Equal(JobState.Succeeded, (await portal.EndOfAsync(job)).State);
    }

    [Fact]
    public async Task A_success_without_a_start_ends_the_job_as_lost_and_frees_its_slot()
    {
        await using var portal = await StartWithExecutorAsync();
        await AddClusterAsync(portal);

        var odd = await portal.SubmitAsync(OnInstant(InstantExecutor.NeverSeenToStart));
        var next = await portal.RunAsync(OnInstant("next"));

        Assert.Equal(
            (JobState.Succeeded, JobMessages.LostExitCode),
            (next.State, (await portal.ReloadAsync(odd)).ExitCode)
        );
    }

    private static Task<TestPortal> StartWithExecutorAsync(params string[] settings) =>
        StartAsync(services => services.AddSingleton<IJobExecutor, InstantExecutor>(), settings);

    private static Task AddClusterAsync(TestPortal portal, string metadata = """{"portal":{"executor":"instant"}}""") =>
        portal.EditRegistryAsync(registry =>
            registry.Add(
                TestRegistry.Cluster("other", "type:other") with
                {
                    Metadata = metadata,
                    CommandIds = ["bash"],
                }
            )
        );

    private static JobRequest OnInstant(string id) =>
        Bash("true") with
        {
            Id = id,
            ClusterCriteria =
            [
                ["type:other"],
            ],
        };

    /// <summary>Runs nothing, and reports exit code 0.</summary>
    private sealed class InstantExecutor : IJobExecutor
    {
        public const string NeverSeenToStart = "never-seen-to-start";

        private static readonly ExecutorSetting Region = new("region", "Region")
        {
            Validate = region => region == "moon" ? "is too far away." : null,
        };

        public ExecutorDescriptor Descriptor { get; } =
            new()
            {
                Name = "instant",
                DisplayName = "Instant",
                Summary = "runs nothing",
                HandleLabel = "Ticket",
                Slots = 1,
                UsesNodeMemory = true,
                SupportsAdoption = false,
                Settings = [Region],
            };

        public Task<IJobRun> LaunchAsync(
            Job job,
            IJobAccount account,
            IReadOnlyDictionary<string, string> variables,
            CancellationToken stop
        )
        {
            var progress = new RunProgress
            {
                Started = job.Id == NeverSeenToStart ? null : DateTimeOffset.UtcNow,
                Handle = $"{Region.ValueIn(job.Details.Placement!.Cluster)}-{job.Id}",
            };
            return Task.FromResult<IJobRun>(new InstantRun(progress));
        }

        public Task<IJobRun?> RecoverAsync(Job job, CancellationToken cancellation) => Task.FromResult<IJobRun?>(null);
    }

    private sealed class InstantRun(RunProgress progress) : IJobRun
    {
        public RunProgress Progress => progress;

        public Task Ended => Task.CompletedTask;

        public ExitRecord? ReadExit() => new(0, DateTimeOffset.UtcNow);

        public JobOutcome ExplainMissingExit() => JobOutcome.Lost("it has no exit code");

        public Task StopAsync(TimeSpan grace, CancellationToken cancellation) => Task.CompletedTask;

        public void Forget() { }

        public void Dispose() { }
    }
}
