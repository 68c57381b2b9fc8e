using System.Net;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Cli;

public sealed class TeamAndSecretCommandTests
{
    [Fact]
    public async Task Teams_are_applied_and_exported_and_jobs_are_shared_with_them()
    {
        await using var server = await PortalProcess.StartAsync();
        var portal = new CommandLine(server);
        await server.Api.PostJsonAsync(
            "api/portal/tokens",
            new
            {
                name = "test",
                user = "bob",
                role = "runner",
            }
        );
        var good = server.Temp.Write(
            "good.yaml",
            "teams:\n  - name: data\n    members: [bob]\n    groups: [engineers]\n"
        );
        var typo = server.Temp.Write("typo.yaml", "teams:\n  - name: data\n    member: [bob]\n");

        Assert.Contains("`member` is not a field of teams", await portal.RefusalAsync("apply", typo));
        Assert.Contains(
            "no field `member`",
            await server.Api.RefusalAsync(
                HttpStatusCode.BadRequest,
                HttpMethod.Put,
                "api/portal/teams/data",
                new { member = "bob" }
            )
        );
        await portal.OutputOfAsync("team", "set", "old", "--member", "bob");
        var changes = await portal.OutputOfAsync("apply", good, "--prune");
        Assert.Equal(["+ team data", "- team old"], changes.Split('\n').Where(line => line is [not ' ', ..]));
        var exported = server.Temp.Write("export.yaml", await portal.OutputOfAsync("export"));
        Assert.Contains("engineers", File.ReadAllText(exported));
        Assert.Equal("", await portal.OutputOfAsync("apply", exported, "--prune"));

        var id = (await portal.OutputOfAsync(CommandLine.Submit("true", "--share", "user:bob"))).Trim();
        Assert.Equal("team:data\n", await portal.OutputOfAsync("share", id, "--with", "team:data", "--without", "bob"));
        Assert.Contains("`bob` is not on the list", await portal.RefusalAsync("share", id, "--without", "bob"));
        await portal.OutputOfAsync("share", "--default", "--with", "data");
        await portal.OutputOfAsync(CommandLine.Submit("true", "--share", "none"));
        await portal.OutputOfAsync("workflow", "run", "word-count", "texts-sample=true", "--env", "A=1");
        var shared = await portal.JsonOfAsync("jobs", "--team", "data");
        Assert.Equal(["Word count", "type:bash"], shared.AsArray().Select(job => (string?)job!["name"]));
    }

    [Fact]
    public async Task A_secret_is_typed_unseen_or_piped_and_never_taken_from_an_argument()
    {
        Requires.Program("script");
        await using var server = await PortalProcess.StartAsync();
        var portal = new CommandLine(server);
        var screen = server.Temp.PathOf("screen");

        // Two lines are pasted once the prompt is there.
        await portal.RunInShellAsync(
            $$"""
            {
              until grep -qs 'Value of' {{screen}} || ((SECONDS > 90)); do sleep 0.05; done
              printf 'first line\rsecond line\r'
              until grep -qs 'Set TYPED' {{screen}} || ((SECONDS > 90)); do sleep 0.05; done
            } | SHELL=/bin/bash timeout 90 script --quiet --flush --command "${*@Q}" {{screen}}
            """,
            "secret",
            "set",
            "TYPED"
        );
        Assert.DoesNotContain("first line", File.ReadAllText(screen));
        var piped = await portal.RunInShellAsync("""echo 1234 | "$@" """, "secret", "set", "PIN");
        Assert.Contains("too short to mask usefully", piped.Error);
        var given = await portal.RunAsync("secret", "set", "DB", "hunter2-hunter2");
        Assert.Equal(2, given.ExitCode);
        Assert.DoesNotContain("hunter2", given.Error);

        string[] options = ["--secret", "TYPED,PIN", "--env", "REGION=a=b", "--follow"];
        Assert.Equal(
            "23 4 *** a=b\n",
            await portal.OutputOfAsync(CommandLine.Submit("""echo ${#TYPED} ${#PIN} "$PIN" "$REGION" """, options))
        );
        Assert.Matches(
            @"^NAME .*\nPIN +user:admin .*\nTYPED +user:admin .*\n$",
            await portal.OutputOfAsync("secret", "list")
        );
        Assert.Contains("was the last to use it", (await portal.RunAsync("secret", "delete", "PIN")).Error);
        Assert.Contains("Encrypted 1 secret", (await portal.RunAsync("secret", "rotate-key")).Error);
        Assert.Contains(
            "It lacks the key to its secrets",
            (await portal.RunAsync("backup", server.Temp.PathOf("backup.db"))).Error
        );
    }
}
