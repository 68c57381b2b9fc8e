using Portal.Core;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Samples;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.SavedJobs.Runs;
using Portal.Tests.Support;
using Portal.Tests.Workflows.Support;
using static Portal.Tests.SavedJobs.TestSavedJobs;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.SavedJobs;

public sealed class ParameterTests
{
    private static readonly Parameter[] OfEachType =
    [
        new()
        {
            Name = "text",
            Pattern = "[a-z]+",
            Default = "abc",
        },
        new()
        {
            Name = "count",
            Type = Parameter.Number,
            Min = "1",
            Max = "10",
            Default = "5",
        },
        new()
        {
            Name = "day",
            Type = Parameter.Date,
            Max = "today",
            Default = "yesterday",
        },
        new() { Name = "flag", Type = Parameter.Boolean },
        new()
        {
            Name = "region",
            Type = Parameter.Choice,
            Values = ["north", "south"],
            Default = "north",
        },
        new() { Name = "note", Required = false },
    ];

    [Theory]
    [InlineData("day", "today-7", "2027-02-22")]
    [InlineData("day", " 2026-12-31 ", "2026-12-31")]
    [InlineData("count", "1e1", "1e1")]
    [InlineData("flag", "on", "true")]
    [InlineData("note", "", "")]
    public void A_value_that_fits_is_written_in_one_way(string name, string given, string value) =>
        Assert.Equal(value, Resolve(name, given)[name]);

    [Theory]
    [InlineData("text", "abc1", "This must match `[a-z]+`.")]
    [InlineData("text", "abc\n", "This must match `[a-z]+`.")]
    [InlineData("text", " ", FieldRules.NeedsValue)]
    [InlineData("count", "11", "This must be `10` or less.")]
    [InlineData("count", "0.5", "This must be `1` or more.")]
    [InlineData("count", "1,5", "This must be a number, such as `42`, `0.5` or `5e-8`.")]
    [InlineData("count", "NaN", "This must be a number, such as `42`, `0.5` or `5e-8`.")]
    [InlineData("day", "tomorrow", "This must be `today` or earlier.")]
    [InlineData("day", "2027-02-30", RelativeDates.Hint)]
    [InlineData("flag", "maybe", FieldRules.NeedsBoolean)]
    [InlineData("region", "North", "Choose one of `north` and `south`.")]
    [InlineData("note", "a\0b", "This holds a NUL character: remove it.")]
    public void A_value_that_breaks_a_rule_is_refused_under_its_name(string name, string given, string message) =>
        Assert.Equal([new Problem(name, message)], Assert.Throws<PortalException>(() => Resolve(name, given)).Problems);

    [Fact]
    public async Task Values_reach_the_script_as_text()
    {
        const string Note = "$(touch hit) `id` 'a' \"b\" \\\n; é";
        await using var portal = await StartAtAsync("2027-03-01 12:00");
        await portal.SaveAsync(
            "report",
            Script("printf '%s|' $text $count $day $flag $region \"$note\"").Asking(OfEachType)
        );

        var job = await portal.RunSavedAsync("report", "region=south", $"note={Note}");

        Assert.Equal($"abc|5|2027-02-28|false|south|{Note}|", portal.Read(job));
        Assert.Contains(
            "has no parameter `PATH`",
            await RefusalAsync(Refusal.Invalid, () => portal.RunSavedAsync("report", "PATH=/tmp"))
        );
        Assert.Single(await portal.RunsAsync("report"));
    }

    [Fact]
    public async Task The_sample_runs_with_its_own_table_or_with_one_that_is_sent()
    {
        await using var portal = await TestPortal.StartAsync();
        var table = new SentFile("../revenue.sh", () =>
            Task.FromResult<Stream>(new MemoryStream("day,region,units,price\r\nx,north,2,1.25\r\n"u8.ToArray()))
        );
        var input = new RunInput(default) { Files = new Dictionary<string, SentFile> { ["orders"] = table } };

        var own = await portal.RunSavedAsync(SampleSavedJob.Id);
        var sent = await portal.EndOfAsync(await portal.Get<RunStarter>().StartAsync(Admin, SampleSavedJob.Id, input));

        Assert.Matches(@"^[1-9]\d* orders in the north brought [1-9]", portal.Read(own));
        Assert.Equal("1 orders in the north brought 2.50\n", portal.Read(sent));
        Assert.Contains(
            "This is a file",
            await RefusalAsync(Refusal.Invalid, () => portal.RunSavedAsync(SampleSavedJob.Id, "orders=/etc/passwd"))
        );
    }

    [Fact]
    public async Task Every_mistake_of_a_definition_is_refused_at_once_under_its_field()
    {
        await using var portal = await TestPortal.StartAsync();
        var definition = Script("true")
            .At("0 0 31 4 *", overlap: "wait")
            .Alerting("the team", AlertRule.Failure)
            .Asking(
                new()
                {
                    Name = "count",
                    Type = Parameter.Number,
                    Max = "10",
                    Default = "11",
                },
                new() { Name = "two words", Default = "a" },
                new()
                {
                    Name = "code",
                    Pattern = "(a",
                    Default = "a",
                },
                new() { Name = "region", Type = Parameter.Choice },
                new()
                {
                    Name = "day",
                    Type = Parameter.Date,
                    Min = "today",
                    Max = "yesterday",
                },
                new() { Name = "nobody_gives_it" },
                new() { Name = "count", Default = "1" },
                new()
                {
                    Name = "table",
                    Type = Parameter.File,
                    Default = "absent.csv",
                }
            );

        var refused = await Assert.ThrowsAsync<PortalException>(() =>
            portal.SaveAsync("report", definition with { Name = " " })
        );

        Assert.Equal(
            [
                "name",
                "parameters[0].default",
                "parameters[1].name",
                "parameters[2].pattern",
                "parameters[3].values",
                "parameters[4].max",
                "parameters[5].default",
                "parameters[6].name",
                "parameters[7].default",
                "schedule.cron",
                "schedule.overlap",
                "alerts[0].to",
            ],
            refused.Problems.Select(problem => problem.Field)
        );
        await RefusalAsync(Refusal.NotFound, () => portal.SavedAsync("report"));
    }

    [Fact]
    public async Task A_workflows_parameters_are_held_against_its_inputs()
    {
        await using var portal = await TestPortal.StartAsync();
        var job = await portal.RunWorkflowAsync("csv-analysis", ("tables", "@a.csv:region,revenue\nNorth,1\n"));
        var draft = await portal.Get<SavedJobDrafts>().OfJobAsync(Admin, job.Id);

        var odd = new Parameter
        {
            Name = "order",
            Type = Parameter.Choice,
            Values = ["total", "size"],
        };
        Assert.Contains("has no choice `size`", await RefusalAsync(Refusal.Invalid, () => SaveAsync(odd)));

        await SaveAsync(
            new() { Name = "grup", Default = "day" },
            new()
            {
                Name = "tables",
                Type = Parameter.File,
                Required = false,
            }
        );
        Assert.Contains("has no input `grup`", Assert.Single((await portal.SavedAsync("sums")).Forecast!.Warnings));
        Assert.Contains("North", portal.Read(await portal.RunSavedAsync("sums"), "totals/totals.csv"));

        Task SaveAsync(params Parameter[] parameters) =>
            portal
                .Get<SavedJobStore>()
                .SaveAsync(Admin, "sums", draft with { Definition = draft.Definition.Asking(parameters) });
    }

    private static Dictionary<string, string> Resolve(string name, string value) =>
        ParameterValues.Resolve(
            OfEachType,
            new Dictionary<string, string> { [name] = value },
            new DateOnly(2027, 3, 1)
        );
}
