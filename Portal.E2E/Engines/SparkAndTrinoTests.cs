using System.Text;
using System.Text.Json.Nodes;
using Portal.E2E.SavedJobs;
using Portal.E2E.Submit;
using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;
using static Portal.E2E.Engines.EngineSite;

namespace Portal.E2E.Engines;

[Collection<OnEngines>]
[Trait("Needs", "Engines")]
public sealed class SparkAndTrinoTests(EngineSite site, SharedServices services)
{
    [Fact]
    public async Task Pasted_SQL_runs_on_Trino_and_opens_on_its_results()
    {
        await using var visit = await PasteAsync(
            "trino-python",
            "-- it's a test; of a comment\nSELECT orderkey, totalprice\nFROM tpch.tiny.orders ORDER BY 1;"
        );
        var page = visit.Page;

        await Expect(page.Locator("[data-part=count]")).ToHaveTextAsync("15,000 rows");
        await Expect(page.Locator(".results tbody tr").First.Locator("td")).ToHaveTextAsync(["1", "1", "172799.49"]);
        await Expect(page.Locator("portal-engine-links a")).ToContainTextAsync($"{Variable("TRINO")}/ui/query.html?");
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task Pasted_Python_runs_on_Spark_and_its_parts_show_as_one_table()
    {
        await using var visit = await PasteAsync(
            "spark-standalone",
            """
            import os
            from pyspark.sql import SparkSession
            spark = SparkSession.builder.getOrCreate()
            table = spark.sql("SELECT id % 2 AS odd, sum(id) AS total, 'é' AS word, DATE '2026-01-02' AS day, 1.50 AS price, CAST(NULL AS int) AS none, array(1) AS list FROM range(1000) GROUP BY 1")
            table.write.partitionBy("odd").parquet(f"file://{os.getcwd()}/totals")
            """
        );
        var page = visit.Page;

        await Expect(page.Locator("portal-engine-links code")).ToContainTextAsync("app-");
        await page.GotoAsync($"jobs/{visit.JobId}?tab=files&path=totals/");
        await Expect(page.Locator("portal-parts tbody td"))
            .ToHaveTextAsync([
                "1",
                "249500",
                "é",
                "2026-01-02",
                "1.50",
                "",
                "0",
                "2",
                "250000",
                "é",
                "2026-01-02",
                "1.50",
                "",
                "1",
            ]);
        await Expect(page.Locator("portal-parts")).ToContainTextAsync("Not shown");
        Assert.Empty(visit.Errors);
    }

    [Theory]
    [InlineData("trino", "trino-python", "to_hex(to_utf8({0}))")]
    [InlineData("spark", "sparksql", "hex({0})")]
    [InlineData("spark", "spark-sql-shell", "hex({0})")]
    public async Task A_value_reaches_the_engine_as_it_is(string cluster, string command, string toHex)
    {
        string[] pieces =
        [
            "'",
            "\"",
            "\\",
            "\n",
            "\r",
            "\t",
            "--",
            "/*",
            "*/",
            ";",
            "`",
            "${env:HOME}",
            "{{v0}}",
            "\\u0041",
            "%",
            "_",
            "é",
            "😀",
            " ",
            "a",
        ];
        var random = new Random(19);
        string[] values =
        [
            .. pieces,
            .. Enumerable.Range(0, 180).Select(_ => string.Concat(random.GetItems(pieces, random.Next(1, 12)))),
        ];
        var variables = values.Index().ToDictionary(value => $"v{value.Index}", value => value.Item);
        var rows = variables.Keys.Select((name, index) => $"({index}, {toHex.Replace("{0}", $"{{{{{name}}}}}")})");

        var job = await site.SubmitAsync(
            Request(cluster, command, new { env = variables }),
            "query.sql",
            $"SELECT h FROM (VALUES\n{string.Join(",\n", rows)}) AS t(n, h) ORDER BY n;\n"
        );

        Assert.Equal(
            values.Select(value => Convert.ToHexString(Encoding.UTF8.GetBytes(value))),
            (await site.RowsAsync(job)).Select(row => row[0])
        );
    }

    [Theory]
    [InlineData("trino", "trino-python")]
    [InlineData("spark", "sparksql")]
    public async Task Of_several_statements_the_last_is_the_result(string cluster, string command)
    {
        var job = await site.SubmitAsync(
            Request(cluster, command, new { env = new { v = "a\n\"b\"" } }),
            "query.sql",
            "SELECT ';' AS first; -- it's one\nSELECT {{v}} AS note, NULL AS note;\n-- The end.\n"
        );

        Assert.Equal(
            [
                ["a\n\"b\"", ""],
            ],
            await site.RowsAsync(job)
        );
    }

    [Theory]
    [InlineData("trino", null)]
    [InlineData("trino", 10)]
    [InlineData("spark", null)]
    [InlineData("spark", 40)]
    public async Task After_a_kill_or_a_timeout_the_engine_lists_nothing_running(string cluster, int? timeout)
    {
        var (command, name, script) =
            cluster == "trino"
                ? ("trino-python", "query.sql", "SELECT max(comment) FROM tpch.sf10000.lineitem")
                : (
                    "sparksubmit",
                    "job.py",
                    "import time, pyspark\npyspark.SparkContext().parallelize([1]).foreach(lambda _: time.sleep(3600))"
                );
        var request = Request(cluster, command);
        request["id"] = $"it's; -- {cluster} {timeout}";
        request["timeout"] = timeout;
        var job = await site.SubmitAsync(request, name, script);
        await Eventually.True(async () => await CountRunningAsync(cluster) == 1);

        if (timeout is null)
            await site.Api.KillAsync(job);

        Assert.Equal("KILLED", await site.Api.EndOfAsync(job));
        Assert.Equal(
            timeout is null ? "Job was killed by user." : "Job exceeded timeout.",
            await site.MessageAsync(job)
        );
        Assert.Equal(0, await CountRunningAsync(cluster));
    }

    [Fact]
    public async Task A_scheduled_query_with_a_parameter_and_a_secret_feeds_a_Spark_job()
    {
        var api = site.Api;
        await api.PutJsonAsync("api/portal/secrets/TRINO_PASSWORD", new { value = Variable("TRINO_PASSWORD") });
        var spark = Request("spark", "sparksubmit");
        spark["dependencies"] = new JsonArray("job:nations/stdout");
        var due = DateTimeOffset.UtcNow.AddSeconds(10);
        await api.PutJsonAsync(
            $"{SavedJobApi.Root}/nations",
            new
            {
                name = "Nations",
                request = Request("trino", "trino-python", new { secrets = (string[])["TRINO_PASSWORD"] }),
                files = new Dictionary<string, string>
                {
                    ["query.sql"] =
                        "SELECT name, nationkey FROM tpch.tiny.nation WHERE regionkey = {{region}} AND {{day}} < current_date",
                },
                parameters = new[]
                {
                    new
                    {
                        name = "region",
                        type = "number",
                        @default = "3",
                    },
                    new
                    {
                        name = "day",
                        type = "date",
                        @default = "yesterday",
                    },
                },
                schedule = new { cron = $"{due.Second} {due.Minute} {due.Hour} {due.Day} * *" },
            }
        );
        await api.PutJsonAsync(
            $"{SavedJobApi.Root}/total",
            new
            {
                name = "Total",
                request = spark,
                after = (string[])["nations"],
                files = new Dictionary<string, string>
                {
                    ["job.py"] = """
                    import glob, os
                    from pyspark.sql import SparkSession
                    table = SparkSession.builder.getOrCreate().read.csv("file://" + os.path.abspath(glob.glob("*.stdout")[0]), header=True, inferSchema=True)
                    print(table.count(), table.groupBy().sum("nationkey").first()[0])
                    """,
                },
            }
        );

        var runs = await Eventually.Get(
            () => api.RunsAsync("total"),
            found => found is [{ } run] && run["job"] is not null
        );

        Assert.Equal("5 77\n", await api.OutputAsync(await site.SucceedAsync((string)runs[0]["job"]!)));
        Assert.Contains(
            Variable("TRINO_TLS"),
            await api.OutputAsync((string)(await api.RunsAsync("nations"))[0]["job"]!, "stderr")
        );
    }

    /// <summary>All that a new user does.</summary>
    private async Task<Visit> PasteAsync(string command, string script)
    {
        var visit = await services.SignInAsync(site.Server, "submit");
        var form = new SubmitForm(visit);
        await form["Pick a command"].SelectOptionAsync(command);
        await form["Name"].FillAsync(form.Name);
        await form["Script"].FillAsync(script);
        await form.Submit.ClickAsync();
        await visit.JobState.WaitForAsync();
        await site.SucceedAsync(visit.JobId);
        return visit;
    }
}
