using System.IO.Compression;
using System.Text;
using Microsoft.Playwright;
using Portal.E2E.Submit;
using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Sequences;

public sealed class SequencesInTheBrowserTests(SharedServices shared)
{
    [Fact]
    public async Task A_flaky_job_shows_its_attempts_is_retried_now_and_is_one_row_in_the_list()
    {
        await using var visit = await shared.SignInAsync(await shared.ServerAsync(), "submit");
        var form = new SubmitForm(visit);
        var states = visit.Page.Locator(".job-attempts [data-state]");
        await form.FillAsync("echo \"this is try $PORTAL_ATTEMPT\" >&2; exit 75");
        await visit.Page.GetByText("Waiting, retries and alerts").ClickAsync();
        await form["Attempts"].FillAsync("5");
        await form["Delay (seconds)"].FillAsync("600");
        await form["Only exit codes"].FillAsync("75");
        await form.Submit.ClickAsync();

        await Expect(states).ToHaveTextAsync(["Failed", "Held"]);
        await Expect(visit.Page.Locator("[data-fact=due]")).ToContainTextAsync("Due");
        await visit.Button("Retry now").ClickAsync();
        await Expect(states).ToHaveTextAsync(["Failed", "Failed", "Held"]);

        await visit.Link("Attempt 2").ClickAsync();
        await Expect(visit.Page.Locator(".log-line >> visible=true")).ToContainTextAsync("this is try 2");
        await visit.Button("Stop retrying").ClickAsync();
        await Expect(states).ToHaveTextAsync(["Failed", "Failed", "Killed"]);

        await visit.Page.GotoAsync($"jobs?q={Uri.EscapeDataString(form.Name)}");
        await Expect(visit.Page.Locator(".job-kind")).ToHaveTextAsync(["Attempt 3"]);
        await visit.Field("Every attempt and row").CheckAsync();
        await Expect(visit.Page.Locator(".job-kind")).ToHaveCountAsync(3);
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task A_file_goes_into_a_new_job_and_a_skipped_chain_runs_again_from_the_one_that_failed()
    {
        var server = await shared.ServerAsync();
        var source = await server.Api.SubmitAsync(ApiClient.Bash("echo 42 > 'answer [1].txt'", "source"));
        await server.Api.EndOfAsync(source);
        await using var visit = await shared.SignInAsync(server, $"jobs/{source}?tab=files");
        var form = new SubmitForm(visit);
        var graph = visit.Page.Locator(".job-graph [data-state]");

        await visit.Page.Locator(".files-file").GetByText("answer [1].txt").ClickAsync();
        await visit.Link("Use in a new job").ClickAsync();
        await form.FillAsync($"cat answer*; ((PORTAL_ATTEMPT == 2)) || {{ {ApiClient.Gate}; exit 1; }}");
        await form.Submit.ClickAsync();
        await Expect(visit.Page.Locator(".log-line >> visible=true")).ToContainTextAsync("42");
        var middle = visit.JobId;

        await visit.Page.GotoAsync("submit");
        await new SubmitForm(visit).FillAsync("echo last");
        await visit.Page.GetByText("Waiting, retries and alerts").ClickAsync();
        await form["After success of"].FillAsync(middle);
        await Expect(form.Preview).ToContainTextAsync($"Would be held. Waiting for {middle} to succeed.");
        await form.Submit.ClickAsync();
        await Expect(graph).ToHaveTextAsync(["Succeeded", "Running", "Held"]);

        server.OpenGate(middle);
        await Expect(graph).ToHaveTextAsync(["Succeeded", "Failed", "Skipped"]);
        await Expect(visit.Page.Locator("[data-fact='Skipped for']")).ToHaveTextAsync(form.Name);

        await visit.Button("Run again from here").ClickAsync();
        await Expect(graph).ToHaveTextAsync(["Succeeded", "Succeeded", "Succeeded"]);
        await Expect(visit.Page.Locator(".log-line >> visible=true")).ToContainTextAsync("last");
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task A_table_becomes_a_batch_whose_failures_are_grouped_rerun_searched_and_downloaded()
    {
        await using var visit = await shared.SignInAsync(await shared.ServerAsync(), "submit");
        var form = new SubmitForm(visit);
        await form.FillAsync(
            """[[ $PORTAL_ATTEMPT$2 != 1*,5 ]] || { echo "$1 has a comma" >&2; exit 2; }; echo "$1" | tee out.txt"""
        );
        await form["Arguments"].FillAsync("script.sh $City $Unit_price");
        await form["Run it"].SelectOptionAsync("table");
        await form["File with the rows"]
            .SetInputFilesAsync(Table("City;Unit price\r\nZürich;1,5\r\nLa Paz;2\r\nOslo;3;4\r\n"));
        await Expect(form.Preview).ToContainTextAsync("Row 3: It has a cell under no heading");

        await form["File with the rows"]
            .SetInputFilesAsync(Table("City;Unit price\r\nZürich;1,5\r\nLa Paz;2\r\nOslo;3,5\r\nRome;4\r\n"));
        await Expect(form.Preview).ToContainTextAsync("4 jobs, beginning with");
        await Expect(form.Preview).ToContainTextAsync("script.sh 'La Paz' '2'");
        await form.Submit.ClickAsync();

        await Expect(visit.JobState).ToHaveTextAsync("Failed");
        await Expect(visit.Page.Locator(".batch-failures li")).ToContainTextAsync(["Exit code 2: $City has a comma"]);
        await visit.Button("Show").ClickAsync();
        await Expect(visit.Page.Locator(".row-list span")).ToContainTextAsync(["City=Zürich", "City=Oslo"]);
        await visit.Button("Rerun failed").ClickAsync();
        await Expect(visit.JobState).ToHaveTextAsync("Succeeded");

        await visit.Field("Text to search for").FillAsync("zürich");
        await visit.Button("Search all logs").ClickAsync();
        await Expect(visit.Page.Locator(".batch-matches a")).ToHaveTextAsync(["Row 1, stdout"]);

        await visit.Field("File to download").FillAsync("out.txt");
        await Expect(visit.Link("Download from every row"))
            .ToHaveAttributeAsync("href", new System.Text.RegularExpressions.Regex("out.txt$"));
        var download = await visit.Page.RunAndWaitForDownloadAsync(() =>
            visit.Link("Download from every row").ClickAsync()
        );
        using var zip = ZipFile.OpenRead(await download.PathAsync());
        Assert.Equal("Oslo\n", new StreamReader(zip.GetEntry("row-3/out.txt")!.Open()).ReadToEnd());

        // The browser logs the refusal of the first table.
        Assert.Contains("412", Assert.Single(visit.Errors));
    }

    [Fact]
    public async Task A_range_is_throttled_while_it_runs_a_job_is_moved_up_and_all_rows_are_killed()
    {
        await using var server = await PortalProcess.StartAsync("--Portal:Jobs:MaxRunning=2");
        await using var visit = await shared.SignInAsync(server, "submit");
        var form = new SubmitForm(visit);
        var counts = visit.Page.Locator(".batch-counts li");
        await form.FillAsync("sleep 600");
        await form["Run it"].SelectOptionAsync("range");
        await form["Range"].FillAsync("1..500");
        await form["Jobs at once"].FillAsync("1");
        await form.Submit.ClickAsync();
        await Expect(counts).ToHaveTextAsync(["0 of 500 rows ended", "1 running", "499 held"]);
        var batch = visit.JobId;

        await visit.Field("Rows at once").FillAsync("5");
        await visit.Button("Change").ClickAsync();
        await Expect(counts).ToHaveTextAsync(["0 of 500 rows ended", "2 running", "3 queued", "495 held"]);

        await visit.Link("5").ClickAsync();
        await Expect(visit.Page.Locator("[data-fact=wait]")).ToContainTextAsync("place 3");
        await visit.Button("Move ahead of my other jobs").ClickAsync();
        await Expect(visit.Page.Locator("[data-fact=wait]")).ToContainTextAsync("It is next.");

        await visit.Page.GotoAsync($"jobs/{batch}");
        await visit.Button("Kill all").ClickAsync();
        await visit.Button("Kill all rows").ClickAsync();
        await Expect(counts).ToHaveTextAsync(["500 of 500 rows ended", "500 killed"]);
        await Expect(visit.JobState).ToHaveTextAsync("Killed");
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task A_workflow_runs_once_for_each_upload()
    {
        await using var visit = await shared.SignInAsync(await shared.ServerAsync(), "workflows/word-count");
        await visit.Page.GetByText("Many runs at once").ClickAsync();
        await visit.Field("Run it").SelectOptionAsync("files");
        await visit
            .Page.GetByLabel("Text files")
            .SetInputFilesAsync([Table("one", "a.txt"), Table("two two", "b.txt")]);
        await Expect(visit.Page.Locator("[data-part=rows]")).ToHaveTextAsync("2 rows: texts=a.txt; texts=b.txt.");

        await visit.Button("Count the words").ClickAsync();
        await Expect(visit.Page.Locator(".batch-counts")).ToContainTextAsync("2 succeeded");
        await visit.Link("2").ClickAsync();

        var download = await visit.Page.RunAndWaitForDownloadAsync(() =>
            visit.Page.Locator("a[download]").GetByText("counts.txt").ClickAsync()
        );
        Assert.Equal("two\t2\n", File.ReadAllText(await download.PathAsync()));
        Assert.Empty(visit.Errors);
    }

    private static FilePayload Table(string text, string name = "rows.csv") =>
        new()
        {
            Name = name,
            MimeType = "text/plain",
            Buffer = Encoding.Latin1.GetBytes(text),
        };
}
