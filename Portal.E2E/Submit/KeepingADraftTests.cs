using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Submit;

public sealed class KeepingADraftTests(SharedServices shared)
{
    [Fact]
    public async Task A_draft_survives_a_reload_with_its_files_and_is_gone_once_submitted()
    {
        var server = await shared.ServerAsync();
        await using var visit = await shared.SignInAsync(server, "submit");
        var form = new SubmitForm(visit);
        await form.FillAsync("cat notes.txt");
        await form.AttachAsync("notes.txt", "kept\n");
        await form.SavedAsync();

        await visit.Page.ReloadAsync();

        await Expect(form["Name"]).ToHaveValueAsync(form.Name);
        Assert.Equal("kept\n", await server.Api.OutputAsync(await form.RunAsync()));
        await visit.Link("Submit").ClickAsync();
        await Expect(form["Name"]).ToBeEnabledAsync();
        await Expect(form["Name"]).ToBeEmptyAsync();
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task A_draft_keeps_its_files_when_another_tab_submits()
    {
        var server = await shared.ServerAsync();
        await using var visit = await shared.SignInAsync(server, "submit");
        var form = new SubmitForm(visit);
        await form.FillAsync("echo first");
        await form.AttachAsync("notes.txt", "kept\n");
        await form.SavedAsync();
        var otherTab = new Visit(await visit.Page.Context.NewPageAsync());
        await otherTab.Page.GotoAsync("submit");
        await Expect(otherTab.Field("Name")).ToHaveValueAsync(form.Name);
        await new SubmitForm(otherTab).RunAsync();

        await form["Script"].FillAsync("cat notes.txt");
        await form.SavedAsync();
        await visit.Page.ReloadAsync();

        await Expect(form["Name"]).ToHaveValueAsync(form.Name);
        Assert.Equal("kept\n", await server.Api.OutputAsync(await form.RunAsync()));
    }

    [Fact]
    public async Task What_is_typed_while_the_server_is_down_is_there_when_the_page_comes_back_by_itself()
    {
        await using var server = await PortalProcess.StartAsync();
        await using var visit = await shared.SignInAsync(server, "submit");
        var form = new SubmitForm(visit);
        await form.FillAsync("echo before");

        await server.KillAsync();
        await Expect(visit.Page.GetByText("Reconnecting…")).ToBeVisibleAsync();
        Assert.Empty(
            await Accessibility.FaultsAsync(visit.Page, "offline", visit.Page.Locator(".page-banner:visible"))
        );
        await form["Script"].FillAsync("echo meanwhile");
        await Expect(form.Preview).ToContainTextAsync("No preview.");
        await form.Submit.ClickAsync();
        await Expect(form.Refusal).ToContainTextAsync("Portal did not answer");
        await server.StartAgainAsync();

        await visit.Page.GetByText("Your draft is back").WaitForAsync();
        await Expect(visit.Page.GetByText("Reconnecting…")).ToBeHiddenAsync();
        Assert.Equal("meanwhile\n", await server.Api.OutputAsync(await form.RunAsync()));
    }

    [Fact]
    public async Task Submitting_again_after_a_lost_answer_opens_the_job_that_was_made()
    {
        var server = await shared.ServerAsync();
        await using var visit = await shared.SignInAsync(server, "submit");
        var form = new SubmitForm(visit);
        await form.FillAsync("true");
        var network = await visit.Page.Context.NewCDPSessionAsync(visit.Page);
        var answered = new TaskCompletionSource<string>();
        network.Event("Fetch.requestPaused").OnEvent += (_, paused) =>
            answered.TrySetResult(paused!.Value.GetProperty("requestId").GetString()!);
        await network.SendAsync(
            "Fetch.enable",
            new()
            {
                ["patterns"] = new[] { new { urlPattern = "*/api/v3/jobs?source=form", requestStage = "Response" } },
            }
        );

        await form.Submit.ClickAsync();
        await network.SendAsync(
            "Fetch.failRequest",
            new()
            {
                ["requestId"] = await answered.Task.WaitAsync(Eventually.Timeout),
                ["errorReason"] = "ConnectionReset",
            }
        );
        await Expect(form.Refusal).ToContainTextAsync("Portal did not answer");
        await network.SendAsync("Fetch.disable");
        Assert.Equal(1, await form.CountJobsAsync(server));

        await visit.Page.ReloadAsync();
        await form.RunAsync();
        Assert.Equal(1, await form.CountJobsAsync(server));
    }
}
