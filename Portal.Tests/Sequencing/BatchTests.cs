using Microsoft.EntityFrameworkCore;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Batches;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Batches;
using Portal.Core.Jobs.Search;
using Portal.Core.Outputs;
using Portal.Core.Scheduling;
using Portal.Core.Sequencing;
using Portal.Core.Workflows.Runs;
using Portal.Tests.Support;
using Portal.Tests.Workflows.Support;
using static Portal.Core.Jobs.JobState;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Sequencing;

public sealed class BatchTests
{
    [Fact]
    public async Task Failures_are_grouped_by_cause_and_only_they_run_again()
    {
        await using var portal = await StartAsync();
        const string Script = """
            ((PORTAL_ATTEMPT == 2)) && exit
            case $CITY in
              L*) echo noise >&2; echo "no data_$CITY.csv in v$RANDOM" >&2; exit 2 ;;
              Rome) exit 3 ;;
            esac
            """;
        var rows = RowSources.OfValues("CITY", ["Lima", "Oslo", "La Paz", "Rome", "Lyon"]).Rows;
        var batch = await portal.RunAsync(Bash(Script).Each(new BatchRequest { Rows = rows }));

        Assert.Equal((Failed, "4 of 5 rows did not succeed."), (batch.State, batch.Message));
        Assert.Equal(
            [
                new FailureGroup("Exit code 2: no data_$CITY.csv in v#", 3, 1),
                new FailureGroup("Exit code 3, with nothing on stderr", 1, 4),
            ],
            await portal.Get<BatchQueries>().ReadFailuresAsync(Admin, batch.Id)
        );

        Assert.Equal(4, await portal.Get<BatchControl>().RerunFailedAsync(Admin, batch.Id));

        Assert.Equal([Failed, Succeeded], await portal.StatesAsync(batch));
        Assert.Equal([2, 1, 2, 2, 2], (await portal.RowsAsync(batch)).Select(row => row.Job!.Attempt));
        await RefusalAsync(Refusal.Conflict, () => portal.Get<BatchControl>().RerunFailedAsync(Admin, batch.Id));

        var listed = await portal
            .Get<JobSearch>()
            .SearchAsync(Admin, new JobFilter { IsFolded = true }, JobOrder.NewestFirst, new JobSlice(0, 50));
        Assert.Equal((true, Succeeded), (Assert.Single(listed.Jobs).IsBatch, listed.Jobs[0].State));
    }

    [Fact]
    public async Task A_cell_is_one_literal_argument_and_a_row_gets_only_its_own_file()
    {
        await using var portal = await StartAsync();
        var rows = RowSources.OfValues("FILE", ["a b.csv", "$(id) *.csv"]).Rows;
        var request = Bash("") with { CommandArgs = "show.sh $FILE" };

        var batch = await portal.RunAsync(
            request.Named("files").Each(new BatchRequest { Rows = rows, FileColumn = "FILE" }),
            ("show.sh", "echo $# $PORTAL_BATCH $PORTAL_ROW; cat -- *.csv"),
            ("a b.csv", "first"),
            ("$(id) *.csv", "second")
        );

        Assert.Equal(
            ["1 files 1\nfirst", "1 files 2\nsecond"],
            (await portal.RowsAsync(batch)).Select(row => portal.Read(row.Job!))
        );
    }

    [Fact]
    public async Task A_batch_is_skipped_whole_and_runs_again_with_the_job_that_it_waited_for()
    {
        await using var portal = await StartAsync();
        await portal.SubmitAsync(Bash("echo base > base; ((PORTAL_ATTEMPT == 2))").Named("before"));
        var batch = await portal.SubmitAsync(
            Bash("echo $(cat base) $N > out").Named("rows").Needing("job:before/base").Each(10)
        );
        var after = await portal.RunAsync(Bash("grep . row-{01,10}/out").Needing("job:rows/out"));
        await portal.WaitForCountsAsync(batch, "10 Skipped");

        await portal.Get<JobResumer>().RunAgainFromAsync(Admin, "before");

        Assert.Equal("row-01/out:base 1\nrow-10/out:base 10\n", portal.Read((await portal.SettleAsync(after))[^1]));
    }

    [Fact]
    public async Task One_download_and_one_search_cover_all_rows_and_name_what_is_missing()
    {
        await using var portal = await StartAsync();
        var batch = await portal.RunAsync(
            Bash("echo fine; if ((N == 2)); then echo Oops >&2; else echo $N > out.csv; fi").Each(3)
        );
        var files = portal.Get<BatchFiles>();

        using var bytes = new MemoryStream();
        await files.WriteZipAsync(Admin, batch.Id, "out.csv", bytes, CancellationToken.None);
        using var zip = new System.IO.Compression.ZipArchive(bytes);
        var texts = zip.Entries.ToDictionary(
            entry => entry.FullName,
            entry => new StreamReader(entry.Open()).ReadToEnd()
        );
        var found = await files.SearchAsync(
            Admin,
            batch.Id,
            new SearchQuery("oops") { IgnoreCase = true },
            0,
            CancellationToken.None
        );

        Assert.Equal(["row-1/out.csv", "row-3/out.csv", "rows.txt"], texts.Keys);
        Assert.Equal("3\n", texts["row-3/out.csv"]);
        Assert.Contains("row-2\tSucceeded\tN=2\tNot included: ", texts["rows.txt"]);
        Assert.Equal([(2, "stderr", "Oops")], found.Matches.Select(match => (match.Row, match.Log, match.Text)));
    }

    [Fact]
    public async Task A_bad_row_a_full_queue_or_a_second_sending_adds_nothing()
    {
        await using var portal = await StartAsync("Portal:Jobs:MaxQueued=300");
        await portal.Get<QueueControl>().PauseAsync(Admin, null);
        var request = Bash("true").Named("b");
        Dictionary<string, string>[] badRows =
        [
            new() { ["A"] = "1" },
            new() { ["PATH"] = "/" },
            new() { ["A"] = "\0" },
        ];

        var bad = await RefusalAsync(Refusal.Invalid, () =>
            portal.SubmitAsync(request.Each(new BatchRequest { Rows = badRows }))
        );
        Assert.Matches("^Row 2: .*`PATH`.* Row 3: .*NUL", bad);
        Assert.Contains(
            "room for 300 more jobs",
            await RefusalAsync(Refusal.Unavailable, () => portal.SubmitAsync(request.Each(301)))
        );

        var batch = await portal.SubmitAsync(request.Each(300));
        await portal.WaitForCountsAsync(batch, $"100 Held, {BatchFeeder.MaxQueued} Queued");
        await RefusalAsync(Refusal.Conflict, () => portal.SubmitAsync(request.Each(300)));
        await RefusalAsync(Refusal.Unavailable, () => portal.SubmitAsync(Bash("true")));

        await portal.KillAsync(batch);
        await portal.WaitForCountsAsync(batch, "300 Killed");
    }

    [Fact]
    public async Task A_runners_workflow_gets_an_input_and_an_upload_from_each_row_and_a_file_from_another_job()
    {
        await using var portal = await StartAsync();
        var rita = await portal.SignInAsync("rita", Role.Runner);
        await portal.RunAsync(Bash("echo head > head.txt").Named("a").SharedWith("user:rita"));
        await portal.InstallAsync(
            StagedRun.Manifest(
                "Join",
                """
                inputs: [{id: head, type: local-file}, {id: data, type: local-file}, {id: times, type: number}]
                outputs: [{id: result}]
                steps: [{cmd: 'cat $head $data >$result/all; echo $times >>$result/all', bash: true}]
                """
            )
        );

        var batch = await portal.EndOfAsync(await SubmitAsync("2"));

        Assert.Equal(
            ["head\nX 1\n", "head\nY 2\n"],
            (await portal.RowsAsync(batch)).Select(row => portal.Read(row.Job!, "result/all"))
        );
        Assert.StartsWith(
            "Row 2: `times`: This must be a number",
            await RefusalAsync(Refusal.Invalid, () => SubmitAsync("two"))
        );
        await RefusalAsync(Refusal.Forbidden, () => SubmitAsync("2", "PYTHONPATH"));

        async Task<Job> SubmitAsync(string times, string column = "times")
        {
            using var attachments = portal.Get<AttachmentStore>().Begin();
            var entries = await portal.EnterAsync(
                "join",
                attachments,
                ("head", "job:a/head.txt"),
                ("data", "@x:X "),
                ("data", "@y:Y "),
                ("times", "7")
            );
            Dictionary<string, string>[] rows =
            [
                new() { ["data"] = "x", [column] = "1" },
                new() { ["data"] = "y", [column] = times },
            ];
            entries.Options = new RequestOptions { Batch = new BatchRequest { Rows = rows } };
            return await portal
                .Get<WorkflowSubmitter>()
                .SubmitAsync(rita, entries, null, JobOrigin.Unknown, CancellationToken.None);
        }
    }

    [Theory]
    [InlineData("HTTP 503 for part-0017.csv after 2.5 s", "HTTP 503 for part-#.csv after # s")]
    [InlineData("[Errno 2] no file in_north.txt, northern", "[Errno 2] no file in_$REGION.txt, northern")]
    public async Task A_cause_keeps_what_names_the_error_and_drops_what_is_the_rows_own(string said, string expected)
    {
        await using var portal = await StartAsync();
        var rows = RowSources.OfValues("REGION", ["north"]).Rows;

        var batch = await portal.RunAsync(Bash($"echo '{said}' >&2; exit 1").Each(new BatchRequest { Rows = rows }));

        Assert.Equal($"Exit code 1: {expected}", Assert.Single(await portal.RowsAsync(batch)).Cause);
    }
}
