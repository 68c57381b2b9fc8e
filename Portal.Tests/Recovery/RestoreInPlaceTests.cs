using Microsoft.Extensions.DependencyInjection;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Scheduling;
using Portal.Testing;
using Portal.Tests.Archives;
using Portal.Tests.Sequencing;
using Portal.Tests.Support;
using static Portal.Tests.Archives.AfterTheJob;
using static Portal.Tests.Recovery.Copies;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Recovery;

public sealed class RestoreInPlaceTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_waiting_job_that_ran_after_the_backup_runs_again_once_the_admin_has_been_told(bool cleanedUp)
    {
        await using var portal = await StartAsync([.. OnSqlite, .. CleanAtOnce]);
        await portal.Get<QueueControl>().PauseAsync(Admin, null);
        var job = await portal.SubmitAsync(Bash("cat input"), ("input", "result"));
        await portal.BackUpAsync();
        await portal.Get<QueueControl>().ResumeAsync(Admin);
        await portal.SettledAsync(job);
        if (cleanedUp)
            await portal.CleanFoldersAsync();

        await portal.RestoreInPlaceAsync();
        await portal.Get<QueueControl>().ResumeAsync(Admin);

        Assert.Equal(JobMessages.Succeeded, (await portal.EndOfAsync(job)).Message);
        Assert.Contains($"Known to have run: `{job.Id}`", await portal.NoticesAsync());
        Assert.Single(SetAsideIn(DataOf(portal), $"{job.Id}.tar.gz"));
        Assert.Equal(cleanedUp ? [] : ["result"], SetAsideIn(DataOf(portal), "stdout").Select(File.ReadAllText));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_job_that_was_being_staged_keeps_its_output_and_does_not_run_again(bool cleanedUp)
    {
        await using var portal = await StartAsync([.. OnSqlite, .. CleanAtOnce]);
        var launches = portal.Temp.PathOf("launches");
        await portal.Get<QueueControl>().PauseAsync(Admin, null);
        var job = await portal.SubmitAsync(Bash($"echo once >> {launches}; echo result"));
        var node = portal.Get<ThisNode>();
        await portal.Get<JobStore>().ChangeAsync(job.Number, queued => queued.TryClaim(node, job.Created));
        await portal.BackUpAsync();
        await portal.StartAgainAsync();
        await portal.SettledAsync(job);
        if (cleanedUp)
            await portal.CleanFoldersAsync();

        await portal.RestoreInPlaceAsync();

        Assert.Contains("may have run since", (await portal.EndOfAsync(job)).Message);
        Assert.Equal(("once\n", "result\n"), (File.ReadAllText(launches), await portal.OutputAsync(job)));
    }

    [Fact]
    public async Task A_restart_or_a_start_on_an_empty_database_sets_nothing_aside()
    {
        await using var portal = await StartAsync([.. OnSqlite, "Portal:Jobs:MaxRunning=1"]);
        var running = await portal.WaitForAsync(await portal.SubmitAsync(Bash(Gate)), JobState.Running);
        var waiting = await portal.SubmitAsync(Bash("echo kept"));
        await portal.StartAgainAsync();
        portal.OpenGate(running);
        await portal.SettledAsync(waiting);

        await portal.StartAgainAsync("Portal:Database:ConnectionString=Data Source=mistyped.db");
        await portal.StartAgainAsync();
        await portal.StartAgainAsync(OnSqlite);

        Assert.Equal(("kept\n", ""), (portal.Read(waiting), await portal.NoticesAsync()));
    }

    [Fact]
    public async Task A_restart_after_clean_up_has_deleted_the_latest_job_is_no_restore()
    {
        await using var portal = await StartAsync(CleanAtOnce);
        await portal.SettledAsync(await portal.SubmitAsync(Bash("true")));
        var unrelated = portal.Temp.Write("data/jobs/notes/mine.txt", "");
        Assert.Equal(1, await portal.CleanRecordsAsync());

        await portal.StartAgainAsync();

        Assert.Equal((true, ""), (File.Exists(unrelated), await portal.NoticesAsync()));
    }

    [Fact]
    public async Task A_restart_after_the_clock_was_set_back_is_no_restore()
    {
        var clock = new AheadClock { Ahead = TimeSpan.FromMinutes(5) };
        await using var portal = await StartAsync(
            services => services.AddSingleton<TimeProvider>(clock),
            "Portal:Jobs:MaxRunning=1"
        );
        await portal.WaitForAsync(await portal.SubmitAsync(Bash(Gate)), JobState.Running);
        var latest = await portal.SubmitAsync(Bash("true"));
        clock.Ahead = TimeSpan.Zero;
        await portal.KillAsync(latest);
        await portal.SubmitAsync(Bash("true"));

        await portal.StartAgainAsync();

        Assert.Equal("", await portal.NoticesAsync());
    }

    [Fact]
    public async Task A_folder_that_clean_up_has_begun_to_delete_is_not_set_aside()
    {
        await using var portal = await StartAsync(OnSqlite);
        var job = await portal.SettledAsync(await portal.SubmitAsync(Bash(": > old")));
        Directory.Move(portal.PathOf(job), portal.Temp.PathOf($"data/jobs/.deleted-{job.Key:N}"));
        await portal.BackUpAsync();
        await portal.RunAsync(Bash(": > new"));

        await portal.RestoreInPlaceAsync();

        Assert.Single(SetAsideIn(DataOf(portal), "new"));
        Assert.Empty(SetAsideIn(DataOf(portal), "old"));
    }

    [Fact]
    public async Task A_waiting_job_that_still_runs_is_followed_and_the_others_wait_for_the_admin()
    {
        await using var portal = await StartAsync([.. OnSqlite, "Portal:Jobs:MaxRunning=1"]);
        var first = await portal.WaitForAsync(await portal.SubmitAsync(Bash(Gate)), JobState.Running);
        var second = await portal.SubmitAsync(Bash($"echo once; {Gate}; exit 7"));
        var third = await portal.SubmitAsync(Bash("true"));
        await portal.BackUpAsync();
        portal.OpenGate(first);
        await portal.WaitForAsync(second, JobState.Running);

        await portal.RestoreInPlaceAsync();
        portal.OpenGate(second);

        Assert.Equal((7, "once\n"), ((await portal.EndOfAsync(second)).ExitCode, portal.Read(second)));
        Assert.Contains("restored", portal.Get<Scheduler>().Pause?.Reason);
        await portal.Get<QueueControl>().ResumeAsync(Admin);
        Assert.Equal(JobState.Succeeded, (await portal.EndOfAsync(third)).State);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task What_has_no_record_is_set_aside_and_its_id_is_free_again(bool hasRoots)
    {
        using var outside = new TempFolder();
        var unrelated = outside.Write("jobs/notes/mine.txt", "");
        string[] roots =
        [
            $"Portal:Jobs:Root={outside.PathOf("jobs")}",
            $"Portal:Jobs:ArchiveRoot={outside.PathOf("archives")}",
        ];
        await using var portal = await StartAsync([.. OnSqlite, .. hasRoots ? roots : []]);
        var files = hasRoots ? outside.Path : DataOf(portal);
        var known = await portal.SettledAsync(await portal.SubmitAsync(Bash("cat known"), ("known", "kept")));
        await portal.BackUpAsync();
        await portal.SettledAsync(await portal.SubmitAsync(Bash(": > result") with { Id = "ended" }, ("input", "")));
        var running = await portal.WaitForAsync(await portal.SubmitAsync(Bash("exec sleep 600")), JobState.Running);

        await portal.RestoreInPlaceAsync();

        await Eventually.True(() => !Processes.IsAlive(running.ProcessId!.Value));
        Assert.Single(SetAsideIn(files, "result"));
        Assert.Single(SetAsideIn(files, "ended.tar.gz"));
        Assert.Contains(SetAsideIn(DataOf(portal), "input"), path => path.Contains("/attachments/"));
        Assert.Empty(SetAsideIn(DataOf(portal), "known"));
        Assert.True(File.Exists(unrelated));
        Assert.Equal("kept", await portal.OutputAsync(known));
        var notices = await portal.NoticesAsync();
        Assert.Contains("2 job folders", notices);
        Assert.Contains("processes of 1 job", notices);
        Assert.Equal(JobState.Succeeded, (await portal.RunAsync(Bash("true") with { Id = "ended" })).State);
    }

    [Fact]
    public async Task A_batch_and_the_job_after_it_go_on_from_a_backup_once_the_admin_has_been_told()
    {
        await using var portal = await StartAsync([.. OnSqlite, .. CleanAtOnce]);
        await portal.Get<QueueControl>().PauseAsync(Admin, null);
        var batch = await portal.SubmitAsync(Bash("cp input out").Named("rows").Each(2, parallel: 1), ("input", "x"));
        var after = await portal.SubmitAsync(Bash("cat row-*/out").Needing("job:rows/out"));
        await portal.WaitForCountsAsync(batch, "1 Held, 1 Queued");
        await portal.BackUpAsync();
        await portal.Get<QueueControl>().ResumeAsync(Admin);
        await portal.SettledAsync(after);

        await portal.RestoreInPlaceAsync();
        Assert.Contains("The queue is paused", await portal.NoticesAsync());
        await portal.Get<QueueControl>().ResumeAsync(Admin);

        Assert.Equal("xx", portal.Read(await portal.EndOfAsync(after)));
    }
}
