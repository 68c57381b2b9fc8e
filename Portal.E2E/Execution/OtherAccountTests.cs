using Portal.E2E.Support;
using Portal.E2E.Workflows;
using Portal.Testing;

namespace Portal.E2E.Execution;

public sealed class OtherAccountTests
{
    [Theory]
    [InlineData("(portal-jobs)", false)]
    [InlineData("(%analysts)", true)]
    public async Task A_server_that_is_not_root_runs_reads_and_kills_jobs_through_the_manuals_sudo_rule(
        string whom,
        bool asSubmitter
    )
    {
        Requires.Program("sudo");
        Requires.Program("setfacl");
        await using var accounts = new TestAccounts();
        var analysts = accounts.NewName();
        await Tool.RunAsync("/usr/sbin/groupadd", analysts);
        var service = await accounts.AddAsync();
        var worker = await accounts.AddAsync("--groups", analysts);
        await using var server = PortalProcess.Prepare($"--Portal:Jobs:RunAs={(asSubmitter ? "Submitter" : worker)}");

        var copy = await CopyProgramAsync(server);
        await Tool.RunAsync("chown", "-R", service, server.Temp.Path);
        server.Program =
        [
            "setpriv",
            $"--reuid={service}",
            $"--regid={service}",
            "--init-groups",
            "env",
            $"HOME={copy}",
            "dotnet",
            Path.Combine(copy, "Portal.dll"),
        ];
        var rule = $"/etc/sudoers.d/{service}";
        var documented = File.ReadLines(Path.Combine(PortalProcess.Repository, "docs/security.md"))
            .Single(line => line.StartsWith($"portal ALL = {whom}", StringComparison.Ordinal));
        File.WriteAllText(
            rule,
            $"Defaults:{service} !fqdn\n{service}"
                + documented["portal".Length..]
                    .Replace(whom, asSubmitter ? $"(%{analysts})" : $"({worker})", StringComparison.Ordinal)
                + "\n"
        );
        try
        {
            await server.StartAgainAsync();
            var job = ApiClient.Bash(
                $"echo $(id -un) $(id -gn) > who; cat {server.DataFolder}/token; echo mine > private; "
                    + "chmod 600 private; trap '' TERM; setsid sleep 600 & echo $!; echo $$; wait"
            );
            job["user"] = worker;
            job["group"] = analysts;
            var id = await server.Api.SubmitAsync(job);
            await server.Api.WaitForAsync(id, "RUNNING");
            var processes = Processes.IdsIn(
                await Eventually.Get(() => server.Api.OutputAsync(id), output => output.Count('\n') == 2)
            );

            await server.Api.KillAsync(id);

            Assert.Equal("KILLED", await server.Api.EndOfAsync(id));
            Assert.DoesNotContain(processes, Processes.IsAlive);
            Assert.Equal(
                ($"{worker} {(asSubmitter ? analysts : worker)}\n", "mine\n"),
                (await server.Api.OutputAsync(id, "who"), await server.Api.OutputAsync(id, "private"))
            );
            Assert.Contains("token: Permission denied", await server.Api.OutputAsync(id, "stderr"));

            // The filter belongs to the job's account, and is stopped through sudo like the rest.
            var masked = await SubmitWithSecretAsync(server, worker, "trap '' TERM; sleep 600");
            await Eventually.Get(() => server.Api.OutputAsync(masked), output => output == $"{worker} 17 *** ");
            await server.Api.KillAsync(masked);
            Assert.Equal("KILLED", await server.Api.EndOfAsync(masked));
            Assert.Equal($"{worker} 17 *** ()", await server.Api.OutputAsync(masked));

            await AssertForksAreMeasuredAsync(server, worker);

            await server.Api.InstallSignerAsync();
            using var theirs = new ApiClient(
                server.Url,
                (string)
                    (await server.Api.PostJsonAsync("api/portal/tokens", new { name = "test", user = worker }))[
                        "token"
                    ]!
            );
            Assert.Equal($"by {worker}\n", await theirs.DownloadAsync(await theirs.SignAsync("by ")));
        }
        finally
        {
            await server.StopAsync();
            File.Delete(rule);
        }
    }

    [Fact]
    public async Task A_workflow_and_the_filter_run_as_the_jobs_account_or_say_that_the_program_is_closed_to_it()
    {
        await using var accounts = new TestAccounts();
        var worker = await accounts.AddAsync("--system");
        await using var server = PortalProcess.Prepare($"--Portal:Jobs:RunAs={worker}");
        var copy = await CopyProgramAsync(server);
        server.Program = ["dotnet", Path.Combine(copy, "Portal.dll")];
        await server.StartAgainAsync();
        await server.Api.InstallSignerAsync();

        Assert.Equal($"by {worker}\n", await server.Api.DownloadAsync(await server.Api.SignAsync("by ")));

        var masked = await SubmitWithSecretAsync(server, "admin", "true");
        Assert.Equal("SUCCEEDED", await server.Api.EndOfAsync(masked));
        Assert.Equal($"{worker} 17 *** ()", await server.Api.OutputAsync(masked));

        await Tool.RunAsync("chmod", "700", copy);
        var unmasked = await SubmitWithSecretAsync(server, "admin", "true");
        Assert.Equal(("FAILED", ""), (await server.Api.EndOfAsync(unmasked), await server.Api.OutputAsync(unmasked)));
        Assert.StartsWith(
            "The filter that masks the job's secrets could not start",
            (string?)(await server.Api.GetJsonAsync($"api/v3/jobs/{unmasked}"))["statusMsg"]
        );
        Assert.Contains(
            $"cannot read {copy}/Portal.dll, which runs workflows",
            await server.Api.OutputAsync(await server.Api.SignAsync(""), "stderr")
        );
    }

    /// <summary>The job prints its account, the secret's length, the secret, and its start.</summary>
    private static async Task<string> SubmitWithSecretAsync(PortalProcess server, string user, string then)
    {
        // sudo drops a variable of this name, and one with such a value.
        await server.Api.PutJsonAsync("api/portal/secrets/PERLLIB", new { value = "() { a password }" });
        var request = ApiClient.BashWith(
            new { secrets = (string[])["PERLLIB"] },
            $$"""printf '%s %s %s %s' "$(id -un)" ${#PERLLIB} "$PERLLIB" "${PERLLIB:0:2}"; {{then}}"""
        );
        request["user"] = user;
        var id = await server.Api.SubmitAsync(request);
        await Eventually.Get(() => server.Api.StatusAsync(id), status => status != "INIT");
        return id;
    }

    /// <summary>Only the job's own account may see which pages its processes share.</summary>
    private static async Task AssertForksAreMeasuredAsync(PortalProcess server, string worker)
    {
        // Three processes share 40 MB, and each has 20 MB more: 100 MB in all, and 180 MB if added up.
        var job = ApiClient.Bash(
            "perl -e 'vec($shared, 40 << 20, 8) = 1; fork and fork; vec($own, 20 << 20, 8) = 1; sleep 600'"
        );
        job["user"] = worker;
        var id = await server.Api.SubmitAsync(job);

        var statistics = await Eventually.Get(
            () => server.Api.GetJsonAsync($"api/portal/jobs/{id}/statistics"),
            seen => (long?)seen["usage"]!["peakMemoryBytes"] >= 100 << 20
        );

        Assert.InRange((long)statistics["usage"]!["peakMemoryBytes"]! >> 20, 100, 115);
        await server.Api.KillAsync(id);
        await server.Api.EndOfAsync(id);
    }

    // The checkout may be closed to other accounts, so the server runs from a copy, without the manifest of its static
    // assets.
    private static async Task<string> CopyProgramAsync(PortalProcess server)
    {
        var copy = server.Temp.PathOf("program");
        await Tool.RunAsync("cp", "-r", Path.GetDirectoryName(server.Program[^1])!, copy);
        await Tool.RunAsync("chmod", "-R", "a+rX", copy);
        File.Delete(Path.Combine(copy, "Portal.staticwebassets.runtime.json"));
        TestAccounts.Open(server.Temp.Path);
        return copy;
    }
}
