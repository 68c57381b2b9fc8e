using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Outputs;
using Portal.Core.Scheduling;
using Portal.Core.Workflows.Running;
using Portal.Testing;
using Portal.Tests.Archives;
using Portal.Tests.Workflows.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Outputs;

public sealed class LeftoverFolderTests
{
    [Fact]
    public async Task A_folder_that_has_a_waiting_jobs_id_is_never_served_tailed_or_written_to()
    {
        await using var portal = await StartAsync();
        portal.Temp.Write("data/jobs/one/stdout", "somebody else's");
        portal.Temp.Write($"data/jobs/one/{RunLayout.Report}", """{"error": "somebody else's"}""");
        await portal.Get<QueueControl>().PauseAsync(Admin, null);
        var job = await portal.SubmitAsync(Bash("true") with { Id = "one" });
        var claimedItsFolder = false;
        portal.Get<JobFeed>().Changed += changed => claimedItsFolder |= changed.HasFolder;

        var tail = portal.Get<LogTails>().TailAsync(Admin, job.Id, "stdout", 0).ToListAsync().AsTask();
        Assert.Null(await (await portal.Get<JobFiles>().ResolveAsync(Admin, job.Id, "")).ListAsync());
        Assert.Null((await portal.StatusOfAsync(job, Admin)).Error);
        Assert.Empty(await portal.OutputAsync(job));
        await Assert.ThrowsAsync<PortalException>(() => portal.OutputAsync(job, RunLayout.Report));

        await portal.Get<QueueControl>().ResumeAsync(Admin);
        Assert.Contains("exists already", (await portal.EndOfAsync(job)).Message);
        Assert.Empty(await tail.WaitAsync(Eventually.Timeout));
        Assert.False(claimedItsFolder);
        Assert.Equal(
            ["genie", "stdout"],
            Directory.GetFileSystemEntries(portal.PathOf(job)).Select(Path.GetFileName).Order()
        );
    }
}
