using Portal.Core.Jobs;
using Portal.Testing;
using Portal.Tests.Sequencing;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Execution.Slurm;

public sealed class SlurmSequenceTests(SlurmCluster slurm) : SlurmTestBase(slurm)
{
    [Fact]
    public async Task Rows_are_retried_on_Slurm_and_a_later_job_takes_their_files()
    {
        await using var portal = await StartOnSlurmAsync([]);
        await portal.SubmitAsync(
            Bash("echo $N $PORTAL_ATTEMPT > out; ((N == PORTAL_ATTEMPT))").Named("rows").Retried(2).Each(2)
        );

        var job = await portal.RunAsync(Bash("cat row-*/out").Needing("job:rows/out"));

        Assert.Equal((JobState.Succeeded, "1 1\n2 2\n"), (job.State, portal.Read(job)));
        Assert.NotNull(job.SlurmJobId);
    }
}
