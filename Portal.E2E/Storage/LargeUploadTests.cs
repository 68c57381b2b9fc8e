using System.Diagnostics;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Portal.E2E.Support;
using Portal.E2E.Workflows;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Storage;

public sealed class LargeUploadTests(SharedServices services)
{
    private const long Megabyte = 1 << 20;

    private const string Checksum = """
        name: Checksum
        workflow:
          inputs: [{id: data, description: Data, type: local-file}, {id: note, description: Note, type: text, required: false}]
          outputs: [{id: sum, type: local-file}]
          steps: [{cmd: 'sha256sum <$data >$sum', bash: true}]
        """;

    [Fact]
    public async Task A_gigabyte_goes_through_a_cut_and_a_restart_into_a_workflow()
    {
        await using var server = await PortalProcess.StartAsync();
        await WorkflowZips.InstallAsync(server.Api, Checksum);
        var checksum = RandomFile.Write(server.Temp.PathOf("reads.bam"), 1024);
        using var line = new FrailLine(server.Url);
        await using var visit = await OpenAsync(server, line, "workflows/checksum");
        await visit.Page.GetByLabel("Data").SetInputFilesAsync(server.Temp.PathOf("reads.bam"));

        var stalled = line.StallAtAsync(300 * Megabyte);
        await visit.Button("Submit Job").ClickAsync();
        await stalled;
        line.Cut();
        await Expect(visit.Page.GetByText("The upload goes on when it is back.")).ToBeVisibleAsync();
        await line.StallAtAsync(600 * Megabyte);
        await server.StartAgainAsync();
        line.Restore();

        await Expect(visit.JobState).ToHaveTextAsync("Succeeded");
        Assert.StartsWith(checksum, await server.Api.DownloadAsync(visit.JobId));
        Assert.InRange(line.Sent, 1024 * Megabyte, 1080 * Megabyte);
        using var process = Process.GetProcessById(server.ProcessId);
        Assert.InRange(process.PeakWorkingSet64, 0, 400 * Megabyte);
    }

    [Fact]
    public async Task A_workflows_form_loses_nothing_to_a_reload_or_a_click_on_the_menu()
    {
        await using var server = await PortalProcess.StartAsync("--Portal:Jobs:MaxAttachmentBytes=1000000");
        await WorkflowZips.InstallAsync(server.Api, Checksum);
        var checksum = RandomFile.Write(server.Temp.PathOf("reads.bam"), 120);
        using var line = new FrailLine(server.Url);
        await using var visit = await OpenAsync(server, line, "workflows/checksum");
        var page = visit.Page;
        page.Dialog += (_, dialog) => dialog.AcceptAsync();
        async Task SendUpToAsync(long megabytes)
        {
            var stalled = line.StallAtAsync(megabytes * Megabyte);
            await visit.Button("Submit Job").ClickAsync();
            await stalled;
        }

        await page.GetByLabel("Data").SetInputFilesAsync(server.Temp.PathOf("reads.bam"));
        await page.GetByLabel("Note").FillAsync("second try");
        await SendUpToAsync(50);
        await page.ReloadAsync();
        await Expect(page.GetByLabel("Note")).ToHaveValueAsync("second try");
        line.Cut();
        line.Restore();
        await page.ReloadAsync();
        await Expect(visit.Button("Remove reads.bam")).ToBeVisibleAsync();

        await SendUpToAsync(90);
        var uploads = await server.Api.GetJsonAsync("api/portal/uploads");
        Assert.InRange((long)Assert.Single(uploads.AsArray())!["offset"]!, 60 * Megabyte, 120 * Megabyte);
        await visit.Link("Jobs").ClickAsync();
        await Expect(page).ToHaveURLAsync(new Regex("/jobs$"));
        await page.GoBackAsync();
        await Expect(page.GetByText("This form is still being sent")).ToBeVisibleAsync();
        await visit.Button("Submit Job").ClickAsync();
        line.Restore();

        await Expect(visit.JobState).ToHaveTextAsync("Succeeded");
        Assert.Equal(1, (int)(await server.Api.GetJsonAsync("api/v3/jobs"))["page"]!["totalElements"]!);
        Assert.StartsWith(checksum, await server.Api.DownloadAsync(visit.JobId));
    }

    [Fact]
    public async Task The_command_goes_on_where_an_earlier_one_was_stopped()
    {
        var server = await services.ServerAsync();
        using var temp = new TempFolder();
        var checksum = RandomFile.Write(temp.PathOf("big.bin"), 80);
        using var line = new FrailLine(server.Url);
        var cli = new CommandLine(temp.Path)
        {
            WorkingFolder = temp.Path,
            Variables = { ["PORTAL_URL"] = $"{line.Url}", ["PORTAL_TOKEN"] = server.Token },
        };
        var stalled = line.StallAtAsync(40 * Megabyte);
        using (var first = cli.Start("files", "put", "big.bin", "--to", "stopped"))
        {
            await stalled;
            first.Kill();
        }

        line.Cut();
        line.Restore();
        var (_, output, error) = await cli.RunAsync("files", "put", "big.bin", "--to", "stopped");

        Assert.Equal("files:stopped/big.bin\n", output);
        Assert.StartsWith("Going on with big.bin after", error);
        Assert.InRange(line.Sent, 80 * Megabyte, 100 * Megabyte);
        var job = ApiClient.Bash("sha256sum big.bin");
        job["dependencies"] = new System.Text.Json.Nodes.JsonArray("files:stopped/big.bin");
        var id = await server.Api.SubmitAsync(job);
        await server.Api.EndOfAsync(id);
        Assert.StartsWith(checksum, await server.Api.OutputAsync(id));
    }

    private async Task<Visit> OpenAsync(PortalProcess server, FrailLine line, string path)
    {
        var visit = await services.VisitAsync(server, new BrowserNewContextOptions { BaseURL = $"{line.Url}" });
        await visit.Page.GotoAsync($"{new Uri(server.Link).PathAndQuery}&returnUrl=/{path}");
        return visit;
    }
}
