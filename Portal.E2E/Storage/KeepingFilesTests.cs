using System.Net;
using Microsoft.Playwright;
using Portal.E2E.Submit;
using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Storage;

public sealed class KeepingFilesTests(SharedServices services)
{
    [Fact]
    public async Task A_file_is_uploaded_previewed_renamed_used_in_a_job_and_deleted()
    {
        await using var server = await PortalProcess.StartAsync("--Portal:Storage:QuotaBytes=1000");
        await using var visit = await services.SignInAsync(server);
        var page = visit.Page;
        Task UploadAsync(string name, string text) =>
            visit.Field("Files to upload").SetInputFilesAsync(server.Temp.Write(name, text));
        async Task AnswerAsync(string text, string button)
        {
            await page.Locator("#file-path input").FillAsync(text);
            await visit.Button(button).ClickAsync();
            await Expect(page.Locator("#file-path")).ToHaveCountAsync(0);
        }

        await visit.Link("Files").ClickAsync();
        await visit.Button("New folder").ClickAsync();
        await AnswerAsync("März & co", "Make it");
        await visit.Link("März & co").ClickAsync();
        await Expect(page.GetByText("This folder is empty.")).ToBeVisibleAsync();
        await UploadAsync("large.csv", new string('x', 2000));
        await Expect(page.Locator("[data-part=refusal]")).ToContainTextAsync("Portal:Storage:QuotaBytes");
        await UploadAsync("a.csv", "city\nBern\n");
        await visit.Link("a.csv").WaitForAsync();
        await UploadAsync("a.csv", "city\n<b>Oslo</b>\n");
        await visit.Button("Replace").ClickAsync();
        await Expect(page.Locator("[data-fact=quota]")).ToContainTextAsync("17 B");
        await visit.Link("a.csv").ClickAsync();
        await Expect(page.Locator(".stored-preview td")).ToHaveTextAsync("<b>Oslo</b>");
        await visit.Button("Rename a.csv").ClickAsync();
        await AnswerAsync("cities.csv", "Rename");

        await page.GotoAsync("submit");
        var form = new SubmitForm(visit);
        await form.FillAsync("tail -n 1 cities.csv >last.txt");
        await visit.Button("Choose from my files").ClickAsync();
        await page.GetByRole(AriaRole.Dialog).GetByText("cities.csv").ClickAsync();
        await page.GotoAsync($"jobs/{await form.RunAsync()}?tab=files&path=last.txt");
        await visit.Button("Keep in my files").ClickAsync();
        await AnswerAsync("last.txt", "Keep");

        await page.GotoAsync("files?path=last.txt");
        var download = await page.RunAndWaitForDownloadAsync(() => visit.Link("Download").ClickAsync());
        Assert.Equal("<b>Oslo</b>\n", File.ReadAllText(await download.PathAsync()));
        await visit.Button("Delete last.txt").ClickAsync();
        await visit.Button("Delete").ClickAsync();
        await Expect(page.Locator(".stored-files .main-cell")).ToHaveTextAsync(["März & co", "cities.csv"]);
    }

    [Fact]
    public async Task The_commands_put_list_get_move_and_delete()
    {
        using var temp = new TempFolder();
        var cli = new CommandLine(await services.ServerAsync()) { WorkingFolder = temp.Path };
        temp.Write("survey/a b.txt", "a");
        temp.Write("survey/2026/empty", "");

        Assert.Equal(
            "files:cli/survey/2026/empty\nfiles:cli/survey/a b.txt\n",
            await cli.OutputOfAsync("files", "put", "survey", "--to", "cli")
        );
        Assert.Contains("Add --replace", await cli.RefusalAsync("files", "put", "survey", "--to", "cli"));
        await cli.OutputOfAsync("files", "mv", "cli/survey", "cli/birds");
        Assert.Matches(@"2026/\n1 B.* a b.txt\n", await cli.OutputOfAsync("files", "ls", "cli/birds"));
        await cli.OutputOfAsync("files", "get", "files:cli/birds");
        Assert.Equal("a", File.ReadAllText(temp.PathOf("birds/a b.txt")));
        Assert.Contains("It is a folder, and not empty.", await cli.RefusalAsync("files", "rm", "cli"));
        await cli.OutputOfAsync("files", "rm", "cli", "--force");
        Assert.StartsWith("There is no `files:cli`", await cli.RefusalAsync("files", "ls", "cli"));
    }

    [Fact]
    public async Task A_page_among_the_files_cannot_act_as_its_reader()
    {
        var server = await services.ServerAsync();
        await server.Api.PutFileAsync("pages/page.html", "<script></script>");

        using var answer = await server.Api.ExpectAsync(
            HttpStatusCode.OK,
            HttpMethod.Get,
            "api/portal/files/content?path=pages/page.html"
        );

        Assert.Contains("sandbox", answer.Headers.GetValues("Content-Security-Policy").Single());
        Assert.Equal("attachment", answer.Content.Headers.ContentDisposition?.DispositionType);
    }

    [Theory]
    [InlineData("-")]
    [InlineData("/dev/stdin")]
    public async Task The_table_reader_takes_every_row_from_a_pipe(string path)
    {
        var (_, output, _) = await new CommandLine("/nonexistent").RunInShellAsync(
            @"printf 'a;n\nx;1,5\n' | ""$@""",
            "table",
            path,
            "--number",
            "n"
        );

        Assert.Equal("a\tn\nx\t1.5\n", output);
    }
}
