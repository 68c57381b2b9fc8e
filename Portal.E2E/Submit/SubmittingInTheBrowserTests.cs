using Microsoft.Playwright;
using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Submit;

public sealed class SubmittingInTheBrowserTests(SharedServices shared)
{
    [Fact]
    public async Task A_job_with_an_attachment_shows_its_lines_while_it_runs_and_its_output_downloads()
    {
        var server = await shared.ServerAsync();
        await using var visit = await shared.SignInAsync(server, "submit");
        var page = visit.Page;
        await page.GetByLabel("Name", new() { Exact = true }).FillAsync("Shout");
        await page.GetByLabel("Cluster tags").FillAsync("type:local");
        await page.GetByLabel("Command tags").FillAsync("type:bash");
        await page.GetByLabel("Arguments").FillAsync($"-c 'cat words.txt; {ApiClient.Gate}; tr a-z A-Z < words.txt'");
        await page.GetByLabel("Attachments").SetInputFilesAsync(new FilePayload { Name = "words.txt", MimeType = "text/plain", Buffer = "hello\n"u8.ToArray() });
        await visit.Button("Submit job").ClickAsync();

        await Expect(page.Locator(".log-line").First).ToContainTextAsync("hello");
        await Expect(visit.JobState).ToHaveTextAsync("Running");
        server.OpenGate(visit.JobId);
        await Expect(visit.JobState).ToHaveTextAsync("Succeeded");

        var download = await page.RunAndWaitForDownloadAsync(() => page.Locator(".log-view").GetByLabel("Download").ClickAsync());
        Assert.Equal("hello\nHELLO\n", File.ReadAllText(await download.PathAsync()));
        Assert.Empty(visit.Errors);
    }
}
