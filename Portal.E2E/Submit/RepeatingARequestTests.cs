using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Submit;

public sealed class RepeatingARequestTests(SharedServices shared)
{
    private const string OddName = "it's; a, b.txt";

    // Its own line "SCRIPT" would end a careless here-document.
    private const string Script = "cat <<'SCRIPT'\n$HOME `date` \\n ☃\nSCRIPT\ncat *.txt";

    private const string Output = "$HOME `date` \\n ☃\nodd\n";

    [Fact]
    public async Task Every_field_reaches_the_server_and_the_copied_curl_command_makes_the_same_job()
    {
        var server = await shared.ServerAsync();
        await using var visit = await shared.SignInAsync(server, "submit");
        var form = new SubmitForm(visit);
        var expected = await FillEveryFieldAsync(form, server);
        var command = await CopyAsCurlAsync(visit);

        var fromForm = await form.RunAsync();
        var fromCurl = await RunInShellAsync(server, command, (OddName, "odd\n"));

        foreach (var id in (string[])[fromForm, fromCurl])
        {
            var request = await SubmitForm.RequestOfAsync(server, id);
            Assert.All(expected, field =>
                Assert.Equal(field.Value!.ToJsonString(), request[field.Key]?.ToJsonString())
            );
            Assert.Equal(Output, await server.Api.OutputAsync(id));
        }

        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task Run_again_and_edit_and_run_keep_every_field_and_the_attachments()
    {
        var server = await shared.ServerAsync();
        await using var visit = await shared.SignInAsync(server, "submit");
        var form = new SubmitForm(visit);
        await FillEveryFieldAsync(form, server);
        var first = await form.RunAsync();

        await visit.Button("Run again").DblClickAsync();
        await Expect(visit.Page.Locator(".job-request")).Not.ToContainTextAsync(first);
        await Expect(visit.JobState).ToHaveTextAsync("Succeeded");
        var again = visit.JobId;
        Assert.Equal((Output, 2), (await server.Api.OutputAsync(again), await form.CountJobsAsync(server)));
        var download = await visit.Page.RunAndWaitForDownloadAsync(() =>
            visit.Page.Locator(".job-request").GetByText(OddName).ClickAsync()
        );
        Assert.Equal("odd\n", File.ReadAllText(await download.PathAsync()));

        await visit.Link("Edit and run").ClickAsync();
        await Expect(form["Script"]).ToHaveTextAsync(Script, new() { UseInnerText = true });
        await form["Script"].FillAsync("cat *.txt");
        await form.AttachAsync("more.txt", "more\n");
        var fromCurl = await RunInShellAsync(server, await CopyAsCurlAsync(visit), ("more.txt", "more\n"));
        var edited = await form.RunAsync();

        Assert.Equal(
            ["odd\nmore\n", "odd\nmore\n"],
            [await server.Api.OutputAsync(edited), await server.Api.OutputAsync(fromCurl)]
        );
        var original = (await SubmitForm.RequestOfAsync(server, first)).ToJsonString();
        foreach (var id in (string[])[again, edited, fromCurl])
            Assert.Equal(original, (await SubmitForm.RequestOfAsync(server, id)).ToJsonString());

        Assert.Empty(visit.Errors);
    }

    /// <summary>Returns what the stored request should hold.</summary>
    private static async Task<JsonObject> FillEveryFieldAsync(SubmitForm form, PortalProcess server)
    {
        var application = Guid.NewGuid().ToString();
        await server.Api.ExpectAsync(
            HttpStatusCode.Created,
            HttpMethod.Post,
            "api/v3/applications",
            new
            {
                id = application,
                name = "tools",
                user = "ops",
                version = "1",
                status = "ACTIVE",
            }
        );
        await form.FillAsync(Script);
        await form.AttachAsync(OddName, "odd\n");
        await form.UnfoldAsync();
        await form["Do not archive the job's folder"].CheckAsync();
        (string Label, string Typed, string Field, JsonNode? Stored)[] fields =
        [
            ("Arguments", "script.sh 'a b' \"$GENIE_JOB_ID\"", "commandArgs", null),
            ("Memory (MB)", "256", "memory", 256),
            ("CPUs", "2", "cpu", 2),
            ("Timeout (seconds)", "600", "timeout", 600),
            ("E-mail", "ann@example.com", "email", null),
            ("Job tags", "nightly, team:finance", "tags", new JsonArray("nightly", "team:finance")),
            ("Applications", application, "applications", new JsonArray(application)),
            ("Description", "It's \"quoted\"!\nOn two lines.", "description", null),
            ("User", "etl", "user", null),
            ("Version", "7", "version", null),
            ("Grouping", "revenue", "grouping", null),
            ("Grouping instance", "2026-12", "groupingInstance", null),
            (
                "Metadata (JSON)",
                """{"run":9007199254740993}""",
                "metadata",
                new JsonObject { ["run"] = 9007199254740993 }
            ),
        ];

        var expected = new JsonObject
        {
            ["name"] = form.Name,
            ["disableLogArchival"] = true,
            ["commandCriteria"] = new JsonArray("type:bash"),
        };
        foreach (var (label, typed, field, stored) in fields)
        {
            await form[label].FillAsync(typed);
            expected[field] = stored ?? typed;
        }

        return expected;
    }

    private static async Task<string> CopyAsCurlAsync(Visit visit)
    {
        await visit.Page.Context.GrantPermissionsAsync(["clipboard-read", "clipboard-write"]);
        await visit.Button("Copy as curl").ClickAsync();
        await Expect(visit.Page.GetByText("Copied.")).ToBeVisibleAsync();
        return await visit.Page.EvaluateAsync<string>("navigator.clipboard.readText()");
    }

    /// <summary>Returns the id of the job that the command made, once it has ended.</summary>
    private static async Task<string> RunInShellAsync(
        PortalProcess server,
        string command,
        (string Name, string Text) file
    )
    {
        Requires.Program("curl");
        using var folder = new TempFolder();
        File.WriteAllText(folder.PathOf(file.Name), file.Text);
        var start = new ProcessStartInfo("sh", ["-c", command])
        {
            WorkingDirectory = folder.PathOf(""),
            RedirectStandardOutput = true,
        };
        start.Environment["PORTAL_TOKEN"] = server.Token;
        start.Environment["no_proxy"] = "*";
        using var shell = Process.Start(start)!;
        var answer = await shell.StandardOutput.ReadToEndAsync();

        Assert.Contains("202 Accepted", answer, StringComparison.Ordinal);
        var id = Regex.Match(answer, @"Location: \S+/(\S+)").Groups[1].Value;
        await server.Api.EndOfAsync(id);
        return id;
    }
}
