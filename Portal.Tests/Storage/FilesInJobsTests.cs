using Portal.Core;
using Portal.Core.Impact;
using Portal.Core.Jobs;
using Portal.Core.Outputs;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.Storage;
using Portal.Tests.SavedJobs;
using Portal.Tests.Support;
using Portal.Tests.Workflows.Support;
using static Portal.Tests.Storage.TestFiles;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Storage;

public sealed class FilesInJobsTests
{
    [Fact]
    public async Task A_job_uses_its_owners_files_in_place_and_a_result_is_kept()
    {
        await using var portal = await StartAsync();
        var ann = await portal.SignInAsync("ann");
        await portal.PutAsync(ann, "data/a.txt", "a");
        await portal.PutAsync(ann, "data/more/b.txt", "b");
        await portal.PutAsync(ann, "setup.sh", "export WHO=ann\r\n");
        var request = Bash("test -L a.txt && cat a.txt more/b.txt data/more/b.txt && echo $WHO") with
        {
            User = "ann",
            SetupFile = "files:setup.sh",
            Dependencies = ["files:data/", "files:data"],
        };

        var job = await portal.EndOfAsync(await portal.SubmitAsync(ann, request));
        await portal
            .Get<FileKeeper>()
            .KeepAsync(ann, job.Id, "stdout", At("results/first.txt"), false, CancellationToken.None);

        Assert.Equal("abbann\n", await portal.TextAtAsync(ann, "results/first.txt"));
        var bob = await portal.SignInAsync("bob");
        Assert.StartsWith(
            "There is no `files:",
            await RefusalAsync(Refusal.Invalid, () => portal.SubmitAsync(bob, request with { User = "bob" }))
        );
        await Assert.ThrowsAsync<PortalException>(() =>
            portal.Get<FileKeeper>().KeepAsync(bob, job.Id, "stdout", At("x"), false, CancellationToken.None)
        );
    }

    [Fact]
    public async Task Removal_names_what_needs_a_file_and_a_running_job_keeps_it()
    {
        await using var portal = await StartAsync("Portal:Jobs:MaxRunning=1");
        await portal.PutAsync(Admin, "data/a.txt", "a");
        var request = Bash($"{Gate}; cat a.txt") with { Dependencies = ["files:data/a.txt"] };
        await portal.SaveAsync("nightly", TestSavedJobs.Script("") with { Request = request });
        var running = await portal.WaitForAsync(
            await portal.SubmitAsync(request with { Id = "running" }),
            JobState.Running
        );
        var waiting = await portal.SubmitAsync(request with { Id = "waiting" });

        Assert.Equal(
            [
                "These jobs wait, and would fail without it: `waiting`.",
                "These jobs use it, and keep it until they end: `running`.",
                "These saved jobs name it: `nightly`.",
            ],
            await portal.Get<RemovalImpact>().OfFilesAsync(Admin, At("data"))
        );
        await portal.Get<FileAreaStore>().DeleteAsync(Admin, At("data"));
        Assert.Equal(["a.txt"], await portal.SweepFilesAsync());

        portal.OpenGate(running);
        Assert.Equal("a", portal.Read(await portal.EndOfAsync(running)));
        Assert.Contains("There is no `files:data/a.txt`", (await portal.EndOfAsync(waiting)).Message);
        Assert.Empty(await portal.SweepFilesAsync());
    }

    [Fact]
    public async Task A_file_that_a_job_wrote_to_is_not_passed_off_as_the_upload()
    {
        await using var portal = await StartAsync();
        await portal.PutAsync(Admin, "a.txt", "a");
        var request = Bash("chmod u+w a.txt; echo -n b >a.txt") with { Dependencies = ["files:a.txt"] };
        await portal.RunAsync(request);

        Assert.Contains(
            "was changed on disk after its upload",
            await RefusalAsync(Refusal.Invalid, () => portal.RunAsync(request))
        );
    }

    [Fact]
    public async Task A_queued_workflow_gets_the_very_file_that_was_picked()
    {
        await using var portal = await StartAsync("Portal:Jobs:MaxRunning=1");
        await portal.PutAsync(TestWorkflows.Runner, "texts/a.txt", "picked picked");
        var blocker = await portal.SubmitAsync(Bash(Gate));
        await portal.WaitForAsync(blocker, JobState.Running);
        var run = await portal.SubmitWorkflowAsync("word-count", ("texts", "files:texts"), ("texts", "@b.txt:sent"));

        await portal.PutAsync(TestWorkflows.Runner, "texts/a.txt", "later", replaces: true);
        await portal.SweepFilesAsync();
        portal.OpenGate(blocker);

        Assert.Equal("picked\t2\nsent\t1\n", portal.Read(await portal.EndOfAsync(run), "counts/counts.txt"));
    }

    [Fact]
    public async Task A_saved_jobs_file_parameter_takes_the_starters_file_or_the_owners_default()
    {
        await using var portal = await StartAsync();
        var rita = await portal.SignInAsync("rita", Core.Access.Role.Runner);
        var ann = await portal.SignInAsync("ann");
        await portal.PutAsync(ann, "a.txt", "owner's");
        await portal.PutAsync(ann, "private.txt", "private");
        await portal.PutAsync(rita, "a.txt", "runner's");
        var table = new Parameter
        {
            Name = "table",
            Type = Parameter.File,
            Default = "files:a.txt",
        };
        await portal.SaveAsync(
            "show",
            TestSavedJobs.Script("cat \"$table\"").Asking(table).Letting("rita", "run"),
            ann
        );
        async Task<string> OutputAsync(params string[] values) =>
            portal.Read(await portal.EndOfAsync(await portal.StartSavedAsync(rita, "show", values)));

        Assert.Equal("owner's", await OutputAsync());
        Assert.Equal("runner's", await OutputAsync("table=files:a.txt"));
        await Assert.ThrowsAsync<PortalException>(() => OutputAsync("table=files:private.txt"));
    }

    [Fact]
    public async Task Reading_a_run_gives_no_right_to_its_stored_files()
    {
        await using var portal = await StartAsync();
        var bob = await portal.SignInAsync("bob");
        await portal.PutAsync(TestWorkflows.Runner, "a.txt", "private");
        var run = await portal.RunWorkflowAsync("word-count", ("texts", "files:a.txt"));
        await portal.ShareAsync(Admin, run, "user:bob");

        await RefusalAsync(Refusal.Forbidden, () =>
            portal.Get<JobReruns>().RunAgainAsync(bob, run.Id, JobOrigin.Unknown)
        );
        await RefusalAsync(Refusal.Forbidden, () =>
            portal.SubmitAsync(bob, Bash("cat upload-1") with { Dependencies = run.Details.Request.Dependencies })
        );
    }

    [Fact]
    public async Task A_stored_script_from_Windows_gets_a_warning_too()
    {
        await using var portal = await StartAsync();
        await portal.PutAsync(Admin, "crlf.sh", "set -e\r\n");

        var job = await portal.RunAsync(Bash("") with { CommandArgs = "crlf.sh", Dependencies = ["files:crlf.sh"] });

        Assert.StartsWith("`crlf.sh` has Windows line ends", Assert.Single(job.Details.Warnings!));
    }
}
