using System.Text;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Parameters;
using Portal.Tests.Support;
using Portal.Tests.Workflows.Support;
using static Portal.Tests.SavedJobs.TestSavedJobs;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.SavedJobs;

public sealed class SavingTests : IAsyncLifetime
{
    private TestPortal _portal = null!;

    private SavedJobStore Store => _portal.Get<SavedJobStore>();

    private SavedJobDrafts Drafts => _portal.Get<SavedJobDrafts>();

    public async ValueTask InitializeAsync() => _portal = await TestPortal.StartAsync();

    public ValueTask DisposeAsync() => _portal.DisposeAsync();

    [Fact]
    public async Task A_job_that_ran_is_saved_with_its_files_under_an_id_from_its_name()
    {
        var job = await _portal.RunAsync(
            Bash("bash run.sh") with
            {
                Name = "Daily report (EU)",
            },
            ("run.sh", "echo hello")
        );

        var first = await Store.SaveAsync(Admin, null, await Drafts.OfJobAsync(Admin, job.Id));
        var second = await Store.SaveAsync(Admin, null, await Drafts.OfJobAsync(Admin, job.Id));
        await _portal.StartAgainAsync();

        Assert.Equal(("daily-report-eu", "daily-report-eu-2"), (first.Saved.Id, second.Saved.Id));
        Assert.Equal("hello\n", _portal.Read(await _portal.RunSavedAsync(first.Saved.Id)));
    }

    [Fact]
    public async Task A_workflows_run_is_saved_with_its_uploads_and_a_parameter_fills_an_input()
    {
        await _portal.InstallAsync(
            """
            id: greet
            name: Greet
            version: 1.0
            workflow:
              inputs:
                - { id: word, type: text, description: Word }
                - { id: names, type: local-file, description: Names }
              steps:
                - { name: Word, cmd: echo $word $user_mail, stdout: true }
                - { name: Names, cmd: cat $names, stdout: true }
            """
        );
        await _portal.Get<Accounts>().RecordPersonAsync("oidc:issuer|ana", "ana", Role.Analyst, [], "ana@example.com");
        var ana = Caller.Named("ana", Role.Analyst) with { Key = "oidc:issuer|ana" };
        var job = await _portal.RunWorkflowAsync("greet", ("word", "hello"), ("names", "@names.txt:Ada"));
        await _portal.ShareAsync(Admin, job, "ana");
        var draft = await Drafts.OfJobAsync(ana, job.Id);

        await Store.SaveAsync(
            ana,
            "greet",
            draft with
            {
                Definition = draft.Definition.Asking(new Parameter { Name = "word" }),
            }
        );
        var run = await _portal.EndOfAsync(await _portal.StartSavedAsync(ana, "greet", "word=servus"));

        Assert.Contains("servus ana@example.com", _portal.Read(run));
        Assert.Contains("Ada", _portal.Read(run));
        Assert.Null((await _portal.SavedAsync("greet")).Forecast!.Refusal);
    }

    [Fact]
    public async Task Revisions_show_their_difference_and_can_be_restored()
    {
        await SaveScriptAsync("echo one\necho same\n");
        await SaveScriptAsync("echo two\necho same\n");
        Assert.Equal(SavedJobStore.Unchanged, (await SaveScriptAsync("echo two\necho same\n")).Change);

        var difference = Assert.Single(await _portal.Get<SavedJobHistory>().CompareAsync(Admin, "report", 1, 2));
        Assert.Equal("File run.sh", difference.Subject);
        Assert.Equal(
            ["-echo one", "+echo two", " echo same"],
            difference.Lines.Take(3).Select(line => line.Mark + line.Text)
        );

        var restored = await Store.SaveAsync(Admin, "report", await Drafts.OfRevisionAsync(Admin, "report", 1));
        Assert.Equal(3, restored.Saved.Revision);
        Assert.Equal("one\nsame\n", _portal.Read(await _portal.RunSavedAsync("report")));
    }

    [Fact]
    public async Task Of_several_edits_of_one_revision_one_is_saved_and_the_others_are_told()
    {
        await SaveScriptAsync("echo 0");

        var refusals = await Task.WhenAll(
            Enumerable
                .Range(1, 5)
                .Select(edit => Record.ExceptionAsync(() => SaveScriptAsync($"echo {edit}", basedOn: 1)).AsTask())
        );

        Assert.Equal($"{Array.IndexOf(refusals, null) + 1}\n", _portal.Read(await _portal.RunSavedAsync("report")));
        Assert.Equal(4, refusals.Count(refusal => refusal is PortalException { Kind: Refusal.Conflict }));
    }

    [Fact]
    public async Task A_copy_starts_nothing_and_outlives_its_original_whose_jobs_stay()
    {
        await SaveScriptAsync("echo kept");
        var original = (await _portal.SavedAsync("report")).Saved.Definition;
        await _portal.SaveAsync("report", original.At("@yearly"));
        var job = await _portal.RunSavedAsync("report");

        var copy = (await Store.SaveAsync(Admin, null, await Drafts.OfCopyAsync(Admin, "report"))).Saved;
        await Store.DeleteAsync(Admin, "report");

        Assert.Equal(("copy-of-report", null), (copy.Id, copy.NextTime));
        Assert.Equal("kept\n", _portal.Read(await _portal.RunSavedAsync(copy.Id)));
        Assert.Equal(JobState.Succeeded, (await _portal.ReloadAsync(job)).State);
        await SaveScriptAsync("echo new");
        Assert.Empty(await _portal.RunsAsync("report"));
    }

    [Fact]
    public async Task Starts_at_the_same_moment_are_each_a_run_of_their_own()
    {
        await SaveScriptAsync("true");

        await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => _portal.StartSavedAsync(Admin, "report")));

        Assert.Equal(8, (await _portal.EndedRunsAsync("report", 8)).Count(view => view.State == JobState.Succeeded));
    }

    private Task<SaveResult> SaveScriptAsync(string script, int? basedOn = null) =>
        Store.SaveAsync(
            Admin,
            "report",
            new SavedJobDraft(Script("bash run.sh")) { BasedOn = basedOn }.WithFile(
                "run.sh",
                Encoding.UTF8.GetBytes(script)
            )
        );
}
