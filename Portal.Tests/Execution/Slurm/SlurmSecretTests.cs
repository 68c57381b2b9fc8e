using Portal.Core.Jobs;
using Portal.Testing;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Execution.Slurm;

public sealed class SlurmSecretTests(SlurmCluster slurm) : SlurmTestBase(slurm)
{
    private const string Value = "slurm-must-not-show-this";

    [Fact]
    public async Task A_secret_reaches_the_job_masked_and_Slurm_shows_it_nowhere()
    {
        await using var portal = await StartOnSlurmAsync([]);
        await portal.SetSecretAsync(Admin, "DB", Value);
        var request = Bash("""trap '' TERM; printf '%s %s %s %s' "$REGION" "${#DB}" "$DB" "${DB:0:5}"; sleep 600""");
        var job = await portal.SubmitAsync(request.WithSecrets("DB").WithVariable("REGION", "north"));
        job = await portal.WaitForAsync(job, JobState.Running);
        await Eventually.True(() => portal.Read(job) == "north 24 *** ");

        var shown = await Slurm.RunAsync("scontrol", "--details", "show", "job", $"{job.SlurmJobId}");
        var script = await Slurm.RunAsync("scontrol", "write", "batch_script", $"{job.SlurmJobId}", "-");
        Assert.Contains("JobName=portal-", shown);
        Assert.Contains("#!/usr/bin/env bash", script);
        Assert.False(SecretHunt.Holds(System.Text.Encoding.UTF8.GetBytes(shown + script), Value));
        Assert.Empty(SecretHunt.InCommandLines(Value));
        Assert.Empty(SecretHunt.InFiles(portal.Temp.PathOf("data/jobs"), Value));

        await portal.KillAsync(job);
        Assert.Equal(JobState.Killed, (await portal.EndOfAsync(job)).State);
        Assert.Equal("north 24 *** slurm", portal.Read(job));
    }
}
