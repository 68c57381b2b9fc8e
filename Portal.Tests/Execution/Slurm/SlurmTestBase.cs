using System.Text.Json;
using Portal.Core.Execution;
using Portal.Core.Execution.Accounts;
using Portal.Core.Execution.Slurm;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Registry;
using Portal.Core.Scheduling;
using Portal.Testing;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Execution.Slurm;

/// <summary>Each class of tests gets a real Slurm of its own.</summary>
public abstract class SlurmTestBase(SlurmCluster slurm) : IClassFixture<SlurmCluster>
{
    private protected SlurmCluster Slurm => slurm;

    private protected static async Task<Job> RunningAsync(TestPortal portal, string script)
    {
        var job = await portal.WaitForAsync(await portal.SubmitAsync(Bash(script)), JobState.Running);
        await Eventually.True(() => portal.Read(job).Length > 0);
        return job;
    }

    /// <summary>All that the runner does before the launch.</summary>
    private protected static async Task<Job> StageByHandAsync(TestPortal portal, string script)
    {
        await portal.Get<QueueControl>().PauseAsync(Admin, null);
        var job = await portal.SubmitAsync(Bash(script));
        await portal
            .Get<JobStore>()
            .ChangeAsync(job.Number, queued => queued.TryClaim(portal.Get<Core.ThisNode>(), DateTimeOffset.UtcNow));
        job = await portal.ReloadAsync(job);
        await portal.Get<JobStager>().StageAsync(job, resumed: false, CancellationToken.None);
        return job;
    }

    private protected static Task<IJobRun> LaunchByHandAsync(TestPortal portal, Job job)
    {
        var executor = portal.Get<IEnumerable<IJobExecutor>>().OfType<SlurmExecutor>().Single();
        return executor.LaunchAsync(
            job,
            ServerAccount.Instance,
            new Dictionary<string, string>(),
            CancellationToken.None
        );
    }

    private protected static Task UseSlurmAsync(TestPortal portal, string[] options)
    {
        var metadata = JsonSerializer.Serialize(
            new
            {
                portal = new
                {
                    executor = "slurm",
                    partition = "main",
                    options,
                },
            }
        );
        return portal.EditRegistryAsync(registry =>
            registry.Change<Cluster>("local", cluster => cluster with { Metadata = metadata })
        );
    }

    private protected async Task<string> StateOfAsync(Job job) =>
        (
            await Slurm.RunAsync("squeue", "--noheader", "--states=all", $"--jobs={job.SlurmJobId}", "--format=%T")
        ).Trim();

    private protected async Task<TestPortal> StartOnSlurmAsync(string[] options, params string[] settings)
    {
        await Slurm.StartAsync();
        var portal = await StartAsync([
            $"Portal:Slurm:ConfigFile={Slurm.ConfigFile}",
            "Portal:Slurm:PollSeconds=0.2",
            .. settings,
        ]);
        await UseSlurmAsync(portal, options);
        return portal;
    }
}
