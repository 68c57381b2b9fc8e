using System.Net;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Portal.E2E.Outputs;
using Portal.E2E.Submit;
using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;
using static Portal.E2E.SavedJobs.SavedJobApi;

namespace Portal.E2E.SavedJobs;

public sealed class SavedJobPageTests(SharedServices shared)
{
    [Fact]
    public async Task The_submit_form_and_a_workflows_form_save_without_running()
    {
        var server = await shared.ServerAsync();
        await using var visit = await shared.SignInAsync(server, "submit");
        var form = new SubmitForm(visit);
        await form.FillAsync("cat note.txt");
        await form.AttachAsync("note.txt", "from the form");

        await visit.Button("Save").ClickAsync();
        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync(form.Name);
        Assert.Equal(0, await form.CountJobsAsync(server));
        await visit.Button("Run").ClickAsync();
        await Expect(new LogPanel(visit).Lines).ToHaveTextAsync(["from the form"]);

        await visit.Page.GotoAsync("workflows/word-count");
        await visit
            .Field("Text files")
            .SetInputFilesAsync(
                new FilePayload
                {
                    Name = "a.txt",
                    MimeType = "text/plain",
                    Buffer = "one one"u8.ToArray(),
                }
            );
        await visit.Button("Save").ClickAsync();
        await Expect(visit.Link("texts/a.txt")).ToBeVisibleAsync();
        await visit.Button("Run").ClickAsync();
        await Expect(visit.JobState).ToHaveTextAsync("Succeeded");
        Assert.Equal("one\t2\n", await server.Api.OutputAsync(visit.JobId, "counts/counts.txt"));
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task An_edit_made_meanwhile_is_shown_and_not_overwritten_and_a_revision_can_be_restored()
    {
        var server = await shared.ServerAsync();
        await server.Api.SaveAsync("contested", Definition("Contested", "echo first"));
        await using var visit = await shared.SignInAsync(server, "saved/contested/edit");
        await visit.Field("Description").FillAsync("mine");
        await server.Api.SaveAsync("contested", Definition("Contested", "echo theirs"));

        await visit.Button("Save changes").ClickAsync();

        await Expect(visit.Page.Locator("[data-fact=conflict] ins")).ToContainTextAsync("echo theirs");
        await Expect(visit.Field("Description")).ToHaveValueAsync("mine");
        await visit.Button("Drop my changes, and edit that").ClickAsync();
        await Expect(visit.Field("Arguments")).ToHaveValueAsync("-c 'echo theirs'");
        await visit.Link("Cancel").ClickAsync();
        await visit.Button("Restore revision 1").ClickAsync();
        await Expect(visit.Button("Revision 3")).ToBeVisibleAsync();
        Assert.Equal("first\n", await server.Api.OutputAsync(await server.Api.RunSavedAsync("contested")));
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task A_pipeline_is_backfilled_drawn_compared_paused_copied_and_deleted()
    {
        var server = await shared.ServerAsync();
        await server.Api.SaveAsync(
            "yearly-extract",
            Definition("Yearly extract", "true", new { schedule = new { cron = "@yearly" } })
        );
        await server.Api.SaveAsync(
            "yearly-load",
            Definition("Yearly load", "true", new { after = (string[])["yearly-extract"] })
        );
        await using var visit = await shared.SignInAsync(server, "saved/yearly-extract");

        await visit.Page.GetByText("Backfill", new() { Exact = true }).ClickAsync();
        await visit.Field("First day").FillAsync("2023-01-01");
        await visit.Field("Last day").FillAsync("2024-12-31");
        await Expect(visit.Page.Locator("[data-fact=backfill]")).ToContainTextAsync("2 runs");
        await visit.Button("Start the backfill").ClickAsync();
        await Expect(visit.Page.Locator(".saved-runs [data-state]")).ToHaveTextAsync(["Succeeded", "Succeeded"]);
        await Expect(visit.Page.Locator(".job-graph"))
            .ToContainTextAsync(
                new Regex("Yearly extract.*Succeeded.*Yearly load.*Succeeded", RegexOptions.Singleline)
            );
        await Expect(visit.Page.Locator(".run-charts")).ToContainTextAsync("Run time");

        var first = (string?)(await server.Api.RunsAsync("yearly-extract"))[0]["job"];
        await visit.Page.Locator($".saved-runs a[href='jobs/{first}']").ClickAsync();
        await visit.Button("Run again").ClickAsync();
        await Expect(visit.Page.Locator(".saved-runs a[href^='jobs/yearly-extract.20230101T']"))
            .Not.ToHaveAttributeAsync("href", $"jobs/{first}");

        await visit.Button("Pause").DblClickAsync();
        await Expect(visit.Page.Locator("[data-fact=paused]")).ToContainTextAsync("admin paused it");
        foreach (var box in await visit.Page.Locator(".saved-runs input").AllAsync())
            await box.CheckAsync();

        await visit.Link("Compare").ClickAsync();
        await Expect(visit.Page.GetByText("Portal gave both the same script")).ToBeVisibleAsync();

        await visit.Link("Saved").ClickAsync();
        await visit.Field("Search the saved jobs").FillAsync("yearly load");
        await Expect(visit.Page.Locator("table.saved-jobs tbody tr"))
            .ToContainTextAsync(["It would not start. It runs after yearly-extract, which is paused."]);
        await visit.Link("Yearly load").ClickAsync();
        await PickAsync("Copy");
        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("Copy of Yearly load");
        await PickAsync("Delete…");
        await visit.Button("Delete").ClickAsync();
        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("Saved jobs");
        await server.Api.ExpectAsync(HttpStatusCode.NotFound, HttpMethod.Get, $"{Root}/copy-of-yearly-load");
        Assert.Empty(visit.Errors);

        async Task PickAsync(string action)
        {
            await visit.Button("More actions").ClickAsync();
            await visit.Page.GetByRole(AriaRole.Menuitem, new() { Name = action }).ClickAsync();
        }
    }
}
