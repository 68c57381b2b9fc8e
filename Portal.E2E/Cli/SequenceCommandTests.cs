using System.IO.Compression;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Cli;

public sealed class SequenceCommandTests(SharedServices shared)
{
    [Fact]
    public async Task Following_goes_through_to_the_last_attempt_and_a_skipped_job_is_rerun_from_there()
    {
        var portal = new CommandLine(await shared.ServerAsync());
        var id = Guid.NewGuid().ToString();

        var (exitCode, output, error) = await portal.RunAsync(
            CommandLine.Submit(
                "echo try $PORTAL_ATTEMPT | tee out; ((PORTAL_ATTEMPT == 3)) || exit 75",
                "--id",
                id,
                "--attempts",
                "2",
                "--retry-delay",
                "0",
                "--retry-on",
                "75",
                "--follow"
            )
        );
        Assert.Equal((75, "try 1\ntry 2\n"), (exitCode, output));
        Assert.Contains("Attempt 2 is job", error);

        using var folder = new TempFolder();
        await portal.OutputOfAsync("get", id, "out", "-o", folder.Path);
        Assert.Equal("try 2\n", File.ReadAllText(folder.PathOf("out")));

        var next = (await portal.OutputOfAsync(CommandLine.Submit("cat out", "--dependency", $"job:{id}/out"))).Trim();
        var waited = await portal.RunAsync("wait", next);
        Assert.Equal(1, waited.ExitCode);
        Assert.Contains("which failed", waited.Output);
        Assert.Contains("--from-here", await portal.RefusalAsync("rerun", next));

        Assert.Equal("try 3\n", await portal.OutputOfAsync("rerun", id, "--from-here", "--follow"));
        Assert.Equal("try 3\n", await portal.OutputOfAsync("rerun", next, "--follow"));
        Assert.Equal(2, (await portal.RunAsync(CommandLine.Submit("true", "--after", ""))).ExitCode);
    }

    [Fact]
    public async Task Each_file_and_value_makes_a_row_and_the_failed_ones_are_rerun()
    {
        using var folder = new TempFolder();
        folder.Write("in/a b.csv", "A");
        folder.Write("in/c.csv", "C");
        folder.Write("in/.hidden.csv", "H");
        folder.Write(
            "s.sh",
            """echo "$(cat *.csv) $1 $2" > out; [[ $PORTAL_ATTEMPT$2 != 12 ]] || { echo "cannot read $1" >&2; exit 4; }"""
        );
        var portal = new CommandLine(await shared.ServerAsync()) { WorkingFolder = folder.Path };
        var id = Guid.NewGuid().ToString();
        string[] submit =
        [
            "submit",
            "--cluster",
            "type:local",
            "--command",
            "type:bash",
            "--id",
            id,
            "-a",
            "s.sh",
            "--each-file",
            "in/*.csv",
            "--each",
            "N=1..2",
            "--parallel",
            "2",
        ];
        string[] arguments = ["--", "s.sh", "$FILE", "$N"];

        Assert.Matches(
            @"Rows +4\nRow 1 +.*s\.sh 'a b\.csv' '1'",
            await portal.OutputOfAsync([.. submit, "--dry-run", .. arguments])
        );

        var (exitCode, _, error) = await portal.RunAsync([.. submit, "--follow", .. arguments]);
        Assert.Equal(1, exitCode);
        Assert.Contains("Rows: 2 succeeded, 2 failed.\n2 × Exit code 4: cannot read $FILE\n", error);
        Assert.Equal(
            [2, 4],
            (await portal.JsonOfAsync("batch", "rows", id, "--failed")).AsArray().Select(row => (int)row!["row"]!)
        );
        Assert.Contains("cannot read c.csv", await portal.OutputOfAsync("batch", "search", id, "C.CSV"));

        await portal.OutputOfAsync("rerun", id, "--follow");
        await portal.OutputOfAsync("batch", "get", id, "out", "-o", "all.zip");
        using var zip = ZipFile.OpenRead(folder.PathOf("all.zip"));
        Assert.Equal("C c.csv 2\n", new StreamReader(zip.GetEntry("row-4/out")!.Open()).ReadToEnd());
    }

    [Fact]
    public async Task A_tag_kills_jobs_held_jobs_and_batches_and_no_others()
    {
        using var folder = new TempFolder();
        var server = await shared.ServerAsync();
        var portal = new CommandLine(server);
        var tag = Guid.NewGuid().ToString();
        var other = await server.Api.SubmitAsync(ApiClient.Bash(ApiClient.Gate));
        var table = folder.Write("rows.csv", "A,B\n1,2\n3,4\n");
        await portal.OutputOfAsync(
            CommandLine.Submit("sleep 600", "--tag", tag, "--each-row", table, "--parallel", "1")
        );
        await portal.OutputOfAsync(CommandLine.Submit("true", "--tag", tag, "--after", other));

        var killed = (await portal.JsonOfAsync("kill", "--tag", tag)).AsArray();

        Assert.Equal(["KILLED", "KILLED"], killed.Select(job => (string)job!["status"]!));
        await server.Api.WaitForAsync(other, "RUNNING");
        await server.Api.KillAsync(other);
    }
}
