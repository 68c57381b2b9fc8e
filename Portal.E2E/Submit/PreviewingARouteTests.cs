using Microsoft.Playwright;
using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Submit;

public sealed class PreviewingARouteTests(SharedServices shared)
{
    [Fact]
    public async Task The_preview_follows_the_tags_and_the_queue_and_the_job_page_tells_the_same()
    {
        await using var server = await PortalProcess.StartAsync(
            "--Portal:Jobs:MaxRunning=1",
            "--Portal:Jobs:MaxAttachmentBytes=1024"
        );
        await ExampleSite.AddSparkAsync(server.Api);
        await using var visit = await shared.SignInAsync(server, "submit");
        var page = visit.Page;
        var form = new SubmitForm(visit);

        // Completion, by keyboard and by mouse.
        await form["Cluster tags"].FillAsync("sla");
        await page.Keyboard.PressAsync("ArrowDown");
        await page.Keyboard.PressAsync("Enter");
        await form["Command tags"].FillAsync("sparks");
        await page.GetByRole(AriaRole.Option, new() { Name = "type:sparksubmit" }).ClickAsync();
        await form["Arguments"].FillAsync("--name \"two words\"");
        await Expect(form.Preview).ToContainTextAsync("query lacks sched:sla");
        await Expect(form.Preview).ToContainTextAsync("spark200 is second in the list");

        // A fallback wins once it is moved to the top.
        await visit.Button("Add a fallback").ClickAsync();
        await form["Fallback 1"].FillAsync("sched:adhoc");
        await visit.Button("Move row 2 up").ClickAsync();
        await Expect(form.Preview.Locator("[data-fact=cluster]")).ToHaveTextAsync("query");

        await form["Command tags"].FillAsync("ver:3,");
        await Expect(form.Preview).ToContainTextAsync("Nearest candidates");
        await Expect(form.Preview).ToContainTextAsync("spark161 lacks ver:3");

        await form["Pick a command"].SelectOptionAsync("spark200");
        await Expect(form.Chips("commandCriteria")).ToHaveTextAsync(["type:sparksubmit", "ver:2.0.0"]);
        await Expect(form.Preview).ToContainTextAsync("Would start at once");
        var commandLine = await form.Preview.Locator("pre").InnerTextAsync();

        await form["Script"].FillAsync(new string('x', 2048));
        await Expect(form.Preview).ToContainTextAsync("The script is over the limit of 1 KB");
        await form["Script"].FillAsync("");

        var blocker = await server.Api.SubmitAsync(ApiClient.Bash(ApiClient.Gate));
        await Expect(form.Preview).ToContainTextAsync("Would wait");
        await form["Name"].FillAsync(form.Name);
        await page.Keyboard.PressAsync("Control+Enter");

        await Expect(page.Locator("[data-fact=wait]")).ToContainTextAsync("place 1 in the queue");
        await Expect(page.Locator(".job-routing")).ToContainTextAsync("spark161 lacks ver:2.0.0");
        await Expect(page.Locator(".job-routing pre")).ToHaveTextAsync(commandLine);
        await server.Api.KillAsync(blocker);
        await Expect(page.Locator(".log-line")).ToContainTextAsync("spark-submit --name two words");
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task The_preview_reports_a_taken_id_and_a_bad_file_name()
    {
        var server = await shared.ServerAsync();
        var taken = await server.Api.SubmitAsync(ApiClient.Bash("true"));
        await using var visit = await shared.SignInAsync(server, "submit");
        var form = new SubmitForm(visit);
        var verdict = form.Preview.Locator(".notice");
        await form.FillAsync("true");
        await form.UnfoldAsync();

        await form["Id"].FillAsync(taken);
        await Expect(verdict).ToContainTextAsync($"Not ready. The job id {taken} is taken");
        await form["Id"].BlurAsync();
        await Expect(form["Id"]).ToHaveAttributeAsync("aria-invalid", "true");
        await form["Id"].FillAsync($"{taken}-2");

        await form.AttachAsync("stdout", "text");
        await Expect(verdict).ToContainTextAsync("Not ready. The attachment name stdout is one that Portal uses");
        await visit.Button("Remove stdout").ClickAsync();
        await form.AttachAsync("a..b", "text");
        await Expect(verdict).ToContainTextAsync("Not ready. The attachment name a..b is not a plain file name");
        await visit.Button("Remove a..b").ClickAsync();
        await form["Attach as"].FillAsync("run");
        await Expect(verdict).ToContainTextAsync("Not ready. The attachment name run is one that Portal uses");
        await form["Attach as"].FillAsync("run.sh");

        Assert.Equal($"{taken}-2", await form.RunAsync());
        Assert.Empty(visit.Errors);
    }
}
