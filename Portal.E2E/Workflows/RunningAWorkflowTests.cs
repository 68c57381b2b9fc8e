using System.Net;
using Microsoft.Playwright;
using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Workflows;

public sealed class RunningAWorkflowTests(SharedServices services)
{
    [Fact]
    public async Task The_word_count_runs_from_the_catalogue_to_its_download_and_again()
    {
        await using var visit = await services.SignInAsync(await services.ServerAsync());
        var page = visit.Page;
        await visit.Link("Workflows").ClickAsync();
        await page.GetByRole(AriaRole.Link, new() { Name = "Word count 1.0" }).ClickAsync();

        await visit.Button("Count the words").ClickAsync();
        await Expect(page.GetByLabel("Text files"))
            .ToHaveAccessibleDescriptionAsync(new System.Text.RegularExpressions.Regex("^This is required"));
        await page.GetByLabel("Text files")
            .SetInputFilesAsync([File("a b.txt", "to be or\n"), File("it's.txt", "not to be")]);
        await visit.Button("Count the words").ClickAsync();
        Assert.Equal("be\t2\nnot\t1\nor\t1\nto\t2\n", await DownloadAsync(visit, "counts.txt"));

        await visit.Link("Run again").ClickAsync();
        await visit.Button("Remove a b.txt").ClickAsync();
        await visit.Button("Count the words").ClickAsync();
        Assert.Equal("be\t1\nnot\t1\nto\t1\n", await DownloadAsync(visit, "counts.txt"));
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task The_CSV_analysis_shows_its_steps_its_messages_and_its_report()
    {
        await using var visit = await services.SignInAsync(await services.ServerAsync(), "workflows");
        var page = visit.Page;
        await page.GetByRole(AriaRole.Link, new() { Name = "CSV analysis 1.0" }).ClickAsync();
        await visit.Button("Use the sample data").ClickAsync();
        await page.GetByLabel("Column to group by").FillAsync("product");
        await page.GetByLabel("By name").CheckAsync();
        await visit.Button("Analyse").ClickAsync();

        Assert.Equal(
            "group,rows,total\n\"Kettle, steel\",4,638.40\n\"Mug\",4,646.00\n\"Teapot\",4,383.20\n",
            await DownloadAsync(visit, "totals.csv")
        );
        await Expect(page.Locator("[data-step=SUCCEEDED] strong"))
            .ToHaveTextAsync([
                "Read february.csv",
                "Read january.csv",
                "Summarise",
                "Add up each group",
                "Write the table",
                "Write the report",
            ]);
        await Expect(page.Locator(".workflow-steps .notice-warning")).ToContainTextAsync("Rows with nothing in");
        await Expect(page.Locator(".workflow-entered dd"))
            .ToHaveTextAsync(["february.csv, january.csv", "product", "revenue", "By name", "Yes"]);
        await Expect(page.Locator(".workflow-entered dt").Nth(1)).ToHaveTextAsync("Column to group by");
        var report = page.FrameLocator(".workflow-pages iframe");
        await Expect(report.Locator("svg rect")).ToHaveCountAsync(3);
        Assert.Equal("null", await report.Locator("h1").EvaluateAsync<string>("() => window.origin"));

        await visit.Link("Log of Write the table").ClickAsync();
        await Expect(page.Locator(".log-page")).ToContainTextAsync("==> Write the table");
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task Every_kind_of_input_reaches_the_step_and_is_filled_in_again()
    {
        var server = await services.ServerAsync();
        await WorkflowZips.InstallAsync(
            server.Api,
            "name: Panel A\ncategory: Panels\nproperties: {groups: {a1: First of A}}"
        );
        await WorkflowZips.InstallAsync(
            server.Api,
            "name: Panel B\ncategory: Panels\nproperties: {groups: {b1: First of B, b2: Second of B}}"
        );
        await WorkflowZips.InstallAsync(server.Api, WorkflowZips.EveryInput);
        await using var visit = await services.SignInAsync(server, "workflows/every-input");
        var page = visit.Page;
        const string Notes = "$(id) it's\n<b>two</b>";

        await page.GetByLabel("Cutoff", new() { Exact = true }).FillAsync("1,5");
        await visit.Button("Submit Job").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Alert).Filter(new() { Visible = true }))
            .ToHaveTextAsync("5 fields need a change.");
        await Expect(page.GetByLabel("Cutoff", new() { Exact = true })).ToBeFocusedAsync();

        await page.GetByLabel("Cutoff", new() { Exact = true }).FillAsync("5e-8");
        await page.GetByLabel("Notes").FillAsync(Notes);
        await page.GetByLabel("Panel", new() { Exact = true }).SelectOptionAsync("Panel B");
        await Expect(page.GetByLabel("Group").Locator("option"))
            .ToHaveTextAsync(["Choose one…", "First of B", "Second of B"]);
        await page.GetByLabel("Group").SelectOptionAsync("Second of B");
        await page.GetByLabel("Phase").UncheckAsync();
        await page.GetByLabel("Table").SetInputFilesAsync(File("stdout", "rows"));
        await page.GetByLabel("I agree").CheckAsync();
        await visit.Button("Submit Job").ClickAsync();
        Assert.Equal($"5e-8|{Notes}|apps@panel-b|b2|no|hidden|rows|", await DownloadAsync(visit, "seen"));

        await visit.Link("Run again").ClickAsync();
        await Expect(page.GetByLabel("Notes")).ToHaveValueAsync(Notes);
        await Expect(page.GetByLabel("Group")).ToHaveValueAsync("b2");
        await Expect(page.GetByLabel("Phase")).Not.ToBeCheckedAsync();
        await Expect(visit.Button("Remove stdout")).ToBeVisibleAsync();
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task An_admin_installs_a_zip_runs_it_and_disables_and_removes_it()
    {
        var server = await services.ServerAsync();
        await using var visit = await services.SignInAsync(server, "workflows");
        var page = visit.Page;
        var card = page.GetByRole(AriaRole.Link, new() { Name = "Short-lived 3" });
        Task PickAsync(string manifest) =>
            page.GetByLabel("From a zip")
                .SetInputFilesAsync(
                    new FilePayload
                    {
                        Name = "app.zip",
                        MimeType = "application/zip",
                        Buffer = WorkflowZips.Of(manifest),
                    }
                );

        await visit.Button("Install a workflow").ClickAsync();
        await PickAsync("name: Short-lived\n\tversion: 3");
        await Expect(page.Locator("[data-part=refusal]"))
            .ToContainTextAsync("cloudgene.yaml, line 2: This line is indented with a tab");
        await PickAsync(
            "name: Short-lived\nversion: 3\nworkflow:\n"
                + "  steps: [{name: Breaks, cmd: ls /nowhere}, {name: Next, cmd: ls}]"
        );
        await card.ClickAsync();
        await visit.Button("Submit Job").ClickAsync();
        await Expect(page.Locator("[data-step=FAILED] .notice-error")).ToContainTextAsync("exit code 2");
        await Expect(page.Locator("[data-step=SKIPPED] strong")).ToHaveTextAsync("Next");
        await Expect(page.Locator(".job-failure")).ToContainTextAsync("The workflow failed.");
        await Expect(page.Locator(".log-view:visible")).ToContainTextAsync("==> Breaks");

        await visit.Link("Workflows").ClickAsync();
        await page.GetByLabel("Enable short-lived 3").UncheckAsync();
        await Expect(card).ToHaveCountAsync(0);
        await visit.Button("Remove short-lived 3").ClickAsync();
        await visit.Button("Remove").ClickAsync();
        await Expect(page.GetByLabel("Enable short-lived 3")).ToHaveCountAsync(0);
        await server.Api.ExpectAsync(HttpStatusCode.NotFound, HttpMethod.Delete, "api/portal/workflows/short-lived");
    }

    [Fact]
    public async Task A_killed_run_offers_what_its_finished_step_wrote()
    {
        var server = await services.ServerAsync();
        await WorkflowZips.InstallAsync(
            server.Api,
            """
            name: Cut short
            workflow:
              outputs: [{id: out, description: Results}]
              steps:
                - {name: Write, cmd: 'echo whole >$out/first.txt', bash: true}
                - {name: Wait, cmd: sleep 600}
            """
        );
        await using var visit = await services.SignInAsync(server, "workflows/cut-short");
        var page = visit.Page;
        await visit.Button("Submit Job").ClickAsync();
        await Expect(page.Locator("[data-step=RUNNING] strong")).ToHaveTextAsync("Wait");

        var id = await page.Locator(".workflow-run").GetAttributeAsync("data-job");
        await server.Api.ExpectAsync(HttpStatusCode.Accepted, HttpMethod.Delete, $"api/v3/jobs/{id}");

        await Expect(page.Locator(".workflow-side .notice-warning")).ToContainTextAsync("may be incomplete");
        Assert.Equal("whole\n", await DownloadAsync(visit, "first.txt"));
        Assert.Empty(visit.Errors);
    }

    private static FilePayload File(string name, string text) =>
        new()
        {
            Name = name,
            MimeType = "text/plain",
            Buffer = System.Text.Encoding.UTF8.GetBytes(text),
        };

    private static async Task<string> DownloadAsync(Visit visit, string name)
    {
        var link = visit
            .Page.Locator(".workflow-downloads")
            .GetByRole(AriaRole.Link, new() { Name = name, Exact = true });
        await link.WaitForAsync();
        var download = await visit.Page.RunAndWaitForDownloadAsync(() => link.ClickAsync());
        Assert.Equal(name, Path.GetFileNameWithoutExtension(download.SuggestedFilename) + Path.GetExtension(name));
        return await System.IO.File.ReadAllTextAsync(await download.PathAsync());
    }
}
