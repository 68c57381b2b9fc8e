using System.Text;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Registry;
using Portal.Testing;
using Portal.Tests.Support;
using Portal.Tests.Workflows.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Cases;

/// <summary>Files and text as spreadsheets, editors and documents save them.</summary>
public sealed class OrdinaryFileTests(CaseSite site) : IClassFixture<CaseSite>
{
    private TestPortal Portal => site.Portal;

    [Theory]
    [InlineData("windows-1252-note.csv", "North,2,110.00|South,1,20.00")]
    [InlineData("windows-1252-group.csv", "North,2,414.60|Zürich,2,243.70|South,1,-79.80")]
    [InlineData("thousands.csv", "North,3,13569.60|South,2,970.00")]
    [InlineData("multiline.csv", "South,2,520.00|North,2,110.00")]
    [InlineData("semicolon.csv", "North,1,159.60|South,1,10.50")]
    [InlineData("currency.csv", "North,1,159.60|South,1,-10.50")]
    public async Task The_CSV_analysis_adds_up_every_row(string table, string totals)
    {
        var job = await site.RunOnAsync(
            "csv-analysis",
            "tables",
            $"tables/{table}",
            ("group", "Region"),
            ("amount", "Revenue"),
            ("plot", "false")
        );

        Assert.Equal(totals.Split('|'), Portal.Read(job, "totals/totals.csv").Replace("\"", "").Split('\n')[1..^1]);
    }

    [Fact]
    public async Task The_CSV_analysis_names_a_cell_that_it_cannot_add()
    {
        var job = await Portal.EndOfAsync(
            await Portal.SubmitWorkflowAsync("csv-analysis", ("tables", "@a.csv:region,revenue\nNorth,1\nSouth,ten\n"))
        );

        Assert.Equal(JobState.Failed, job.State);
        Assert.Contains(
            "Row 3 has `ten` in `revenue`, which is no number.",
            Assert.Single((await Portal.StatusOfAsync(job)).Steps[0].Messages).Text
        );
    }

    [Theory]
    [InlineData("quoted.csv", "price,1,2.5,2.50,2.5")]
    [InlineData("comma-in-text.csv", "price,2,2,3.00,4")]
    public async Task The_summary_counts_every_row(string table, string summary)
    {
        var job = await Portal.RunAsync(
            Bash("") with
            {
                CommandArgs = "summarise.sh a.csv",
                Tags = [PortalProgram.Tag],
            },
            ("summarise.sh", File.ReadAllText(Checkout.PathOf("Portal.Core/Samples/summarise.sh"))),
            ("a.csv", File.ReadAllText(CaseSite.PathOf($"tables/{table}")))
        );

        Assert.Equal($"column,count,min,mean,max\n{summary}\n", Portal.Read(job, "summary.csv"));
    }

    [Theory]
    [InlineData("_draft.txt", "alpha\t2\nbeta\t1\n")]
    [InlineData("bom.txt", "cat\t1\nthe\t2\n")]
    [InlineData("utf16.txt", "cat\t1\nthe\t2\n")]
    public async Task The_word_count_reads_a_text_as_it_was_meant(string text, string counts) =>
        Assert.Equal(
            counts,
            Portal.Read(await site.RunOnAsync("word-count", "texts", $"texts/{text}"), "counts/counts.txt")
        );

    [Theory]
    [InlineData("crlf.sh", "utf-8", "set -e\r\nfalse\r\n", "has Windows line ends (CRLF)")]
    [InlineData("bom.sh", "utf-8", "\uFEFFset -e\nfalse\n", "starts with a byte-order mark")]
    [InlineData("wide.sql", "utf-16", "\uFEFFselect 1", "is saved as UTF-16")]
    [InlineData("tool", "utf-8", "#!/usr/bin/python3\r\n", "has Windows line ends (CRLF)")]
    [InlineData("fine.py", "utf-8", "\uFEFFprint(1)\r\n", null)]
    [InlineData("table.csv", "utf-8", "\uFEFFa,b\r\n", null)]
    public async Task A_script_from_Windows_gets_a_warning_and_keeps_its_bytes(
        string name,
        string encoding,
        string text,
        string? fault
    )
    {
        var bytes = Encoding.GetEncoding(encoding).GetBytes(text);
        using var attachments = Portal.Get<AttachmentStore>().Begin();
        await attachments.AddAsync(name, new MemoryStream(bytes), CancellationToken.None);
        var request = Bash("true");

        var job = await Portal.EndOfAsync(
            await Portal
                .Get<JobSubmitter>()
                .SubmitAsync(Submission.Of(Admin, request, JobSource.Api), request, attachments)
        );

        Assert.Equal(bytes, File.ReadAllBytes(Portal.PathOf(job, name)));
        if (fault is null)
            Assert.Null(job.Details.Warnings);
        else
            Assert.StartsWith($"`{name}` {fault}", Assert.Single(job.Details.Warnings!));
    }

    [Fact]
    public async Task Arguments_from_a_document_get_a_warning_that_names_each_character()
    {
        var pasted = await Portal.RunAsync(Bash("") with { CommandArgs = "-c true --title “North Sea” –limit\u00A05" });
        var meant = await Portal.RunAsync(Bash("echo “North Sea” – 5"));

        Assert.StartsWith(
            "The arguments hold the curly quote `“`, the curly quote `”`, the dash `–` and a non-breaking space (U+00A0),",
            Assert.Single(pasted.Details.Warnings!)
        );
        Assert.Null(meant.Details.Warnings);
    }

    [Fact]
    public async Task A_tag_that_differs_by_an_invisible_character_says_so()
    {
        await Portal.EditRegistryAsync(registry =>
            registry.Change<Cluster>("local", cluster => cluster with { Tags = [.. cluster.Tags, "size:\u200Bbig"] })
        );
        async Task<string> RefusalOfAsync(string tag) => (
                await Portal
                    .Get<JobPlanner>()
                    .PreviewAsync(
                        Admin,
                        Bash("true") with
                        {
                            ClusterCriteria =
                            [
                                [tag],
                            ],
                        }
                    )
            ).Refusal!.Message;

        Assert.EndsWith(
            "The tag `type:local` holds the invisible character U+FEFF: type it anew.",
            await RefusalOfAsync("\uFEFFtype:local")
        );
        Assert.EndsWith(
            "holds the invisible character U+200B: ask an admin to type it anew.",
            await RefusalOfAsync("size:big")
        );
    }
}
