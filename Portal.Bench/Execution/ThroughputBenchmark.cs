using System.Diagnostics;
using Portal.Bench.Support;
using Portal.Testing;

namespace Portal.Bench.Execution;

/// <summary>
/// Jobs a second that run <c>/bin/true</c>, from 8 clients to the final state, compared with bare bash and Slurm.
/// </summary>
internal sealed class ThroughputBenchmark : IBenchmark
{
    private const int Jobs = 1000;
    private const int SlurmJobs = 100;

    public string Name => "job-throughput";

    public async Task RunAsync(Report report)
    {
        var slurm = await SlurmRateAsync();
        await using var portal = await TrivialJobs.StartAsync();

        // Each has the machine to itself, so the bare runs are not interleaved with a server that is still archiving.
        using var temp = new TempFolder();
        var bare = await BareRateAsync(temp);
        await portal.RunAsync(Jobs);
        var own = portal.Server.ProcessorTime();
        var jobs = portal.Server.JobsProcessorTime();
        var portalTimes = await Measure.InterleavedAsync(3, () => portal.RunAsync(Jobs));
        var rate = Rate(Jobs, portalTimes[0]);

        report.Figure("bare bash -c in a new folder", bare, "jobs/s");
        report.Figure("Slurm", slurm, "jobs/s");
        report.Figure("Portal", rate, "jobs/s");
        report.Figure(
            "the server's processor time for a job",
            (portal.Server.ProcessorTime() - own).TotalMilliseconds / (4 * Jobs),
            "ms"
        );
        report.Figure(
            "that of its supervisor, run script and command",
            (portal.Server.JobsProcessorTime() - jobs).TotalMilliseconds / (4 * Jobs),
            "ms"
        );
        report.AtLeast(3, "Portal against Slurm", rate / slurm, "times");
        report.AtLeast(0.3, "Portal against bare", rate / bare, "times");
    }

    /// <summary>How many times a second 8 clients can run <c>bash -c /bin/true</c>, each time in a new folder.</summary>
    public static async Task<double> BareRateAsync(TempFolder temp)
    {
        var times = await Measure.InterleavedAsync(3, () =>
            TrivialJobs.InParallelAsync(Jobs, _ => RunBareAsync(temp, "/bin/true"))
        );
        return Rate(Jobs, times[0]);
    }

    /// <summary>Returns the new folder that it ran in.</summary>
    public static async Task<string> RunBareAsync(TempFolder temp, string script)
    {
        var folder = Directory.CreateDirectory(temp.PathOf(Guid.NewGuid().ToString())).FullName;
        using var process = Process.Start(
            new ProcessStartInfo("/bin/bash", ["-c", script]) { WorkingDirectory = folder }
        )!;
        await process.WaitForExitAsync();
        Measure.Check(process.ExitCode == 0, $"`{script}` failed.");
        return folder;
    }

    private static double Rate(int jobs, double milliseconds) => jobs * 1000 / milliseconds;

    private static async Task<double> SlurmRateAsync()
    {
        await using var slurm = new SlurmCluster();
        await slurm.StartAsync();
        var times = await Measure.InterleavedAsync(1, async () =>
        {
            await TrivialJobs.InParallelAsync(SlurmJobs, _ =>
                slurm.RunAsync("sbatch", "--output=/dev/null", "--wrap=/bin/true")
            );
            await Eventually.Get(() => slurm.RunAsync("squeue", "--noheader"), active => active.Length == 0);
        });
        Measure.Check(
            (await slurm.RunAsync("squeue", "--noheader", "--states=COMPLETED")).Count('\n') == 2 * SlurmJobs,
            "Some Slurm jobs did not complete."
        );
        return Rate(SlurmJobs, times[0]);
    }
}
