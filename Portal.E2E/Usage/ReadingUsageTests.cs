using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Usage;

public sealed class ReadingUsageTests(SharedServices shared)
{
    [Fact]
    public async Task A_job_that_passes_its_memory_says_so_and_shows_in_the_usage_page_its_csv_and_the_command()
    {
        var server = await shared.ServerAsync();
        var user = $"u{Guid.NewGuid():N}";
        var job = ApiClient.Bash($"printf -v held %40000000s; {ApiClient.Gate}");
        job["user"] = user;
        job["memory"] = 16;
        var id = await server.Api.SubmitAsync(job);
        await using var visit = await shared.SignInAsync(server, $"jobs/{id}");
        var page = visit.Page;

        await Expect(page.Locator("[data-fact=memory]")).ToContainTextAsync("more than the 16 MB that it asked for");
        server.OpenGate(id);
        await Expect(visit.JobState).ToHaveTextAsync("Succeeded");

        await visit.Link("Usage").ClickAsync();
        await visit.Field("From").FillAsync("2020-01-01");
        await visit.Button("Show").ClickAsync();
        await Expect(visit.Field("Month")).ToHaveValueAsync("");
        await visit.Link(user).ClickAsync();

        await Expect(page.Locator(".data-table .main-cell")).ToHaveTextAsync(["bash"]);
        await Expect(page.Locator("[data-figure=asked] strong")).ToHaveTextAsync("16 MB");
        await Expect(page.Locator("[data-figure=used]")).ToContainTextAsync("1 of 1 job measured");
        await Expect(page.Locator(".chart-bars a")).ToHaveCountAsync(1);

        var download = await page.RunAndWaitForDownloadAsync(() => visit.Link("Export CSV").ClickAsync());
        var lines = await File.ReadAllLinesAsync(await download.PathAsync());
        Assert.Matches(@"^bash,1,0,[\d.]+,[\d.]+,1,16,(\d+),\1,1,1$", Assert.Single(lines[1..]));
        Assert.Empty(visit.Errors);

        var peakMb = lines[1].Split(',')[7];
        var jobs = await server.Api.GetStringAsync($"api/portal/jobs.csv?user={user}");
        Assert.Matches($@",message,cpu_seconds,peak_memory_mb\r\n.*,[\d.]+,{peakMb}\r\n$", jobs);

        var portal = new CommandLine(server);
        Assert.Matches(
            $@"\nlocal +1 +0 .* 16 MB +{peakMb} MB",
            await portal.OutputOfAsync("usage", "--by", "cluster", "--user", user, "--from", "2020-01-01")
        );
        Assert.Contains(
            "`2026-13`",
            await portal.RefusalAsync("usage", "--month", "2026-13"),
            StringComparison.Ordinal
        );
    }
}
