using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Portal.E2E.SavedJobs;

namespace Portal.E2E.Support;

/// <summary>Fills a server with what a small data team would have.</summary>
internal static class ExampleSite
{
    /// <summary>
    /// A registry, a token, and jobs in each usual state. With one running slot, <c>backfill</c> runs and
    /// <c>forecast</c> waits.
    /// </summary>
    public static async Task FillAsync(ApiClient api)
    {
        await AddSparkAsync(api);
        await api.PutFileAsync("data/orders.csv", "city,units\nLisbon,4\nBergen,7\n");
        await api.PostJsonAsync(
            "api/portal/tokens",
            new
            {
                name = "Reporting notebook",
                user = "bo",
                role = "runner",
            }
        );

        await api.PutJsonAsync(
            "api/portal/teams/data",
            new { members = (string[])["bo"], groups = (string[])["data-engineers"] }
        );
        await api.PutJsonAsync(
            "api/portal/secrets/WAREHOUSE_PASSWORD",
            new { value = "only an example", team = "data" }
        );

        var spark = Job("sessions", "Sessionise clickstream", "bo", "");
        spark["clusterCriterias"] = JsonNode.Parse("""[{"tags": ["sched:sla", "type:yarn"]}]""");
        spark["commandCriteria"] = new JsonArray("type:sparksubmit");
        spark["commandArgs"] = "--class com.example.Sessionise sessions.jar";
        await api.SubmitAsync(spark);
        await api.SubmitAsync(
            new MultipartFormDataContent
            {
                {
                    JsonContent.Create(
                        Job("revenue", "Daily revenue by region", "ann", "cut -d, -f2,3 orders.csv | tee summary.csv")
                    ),
                    "request"
                },
                {
                    new StringContent("order,city,total\n1001,Lisbon,12.50\n1002,Oslo,80.00\n1003,Kyoto,7.25\n"),
                    "attachment",
                    "orders.csv"
                },
            }
        );
        await api.SubmitAsync(
            Job(
                "export",
                "Export the customer table to the warehouse, with every column and last year's history",
                "etl",
                "echo 'ERROR: relation customers does not exist' >&2; exit 1"
            )
        );
        foreach (var id in (string[])["sessions", "revenue", "export"])
            await api.EndOfAsync(id);

        await AddSequencesAsync(api);
        await AddSavedJobsAsync(api);
        await api.SubmitAsync(
            Job(
                "backfill",
                "Backfill orders",
                "ann",
                $@"printf 'Day %s \e[32mloaded\e[0m\n' {{1..30}}; {ApiClient.Gate}"
            )
        );
        await api.PutJsonAsync("api/portal/jobs/backfill/shares", (string[])["team:data"]);
        await api.WaitForAsync("backfill", "RUNNING");
        await api.SubmitAsync(Job("forecast", "Weekly forecast", "bo", "true"));
        await api.KillAsync(await api.SubmitAsync(Job("mistake", "Ad hoc count", "bo", "true")));
    }

    /// <summary>Runs a sample workflow to its end, and returns the job's id.</summary>
    public static async Task<string> RunWorkflowAsync(ApiClient api)
    {
        using var form = new MultipartFormDataContent
        {
            { new StringContent("region,revenue\nNorth,12.50\nSouth,80\nSouth,\n"), "tables", "march.csv" },
        };
        var response = await api.ExpectAsync(
            HttpStatusCode.Accepted,
            HttpMethod.Post,
            "api/portal/workflows/csv-analysis/runs",
            form
        );
        var id = response.Headers.Location!.Segments[^1];
        await api.EndOfAsync(id);
        return id;
    }

    /// <summary>
    /// Two YARN clusters that both list two versions of Spark, whose client here only prints its arguments.
    /// </summary>
    public static async Task AddSparkAsync(ApiClient api)
    {
        await api.ExpectAsync(
            HttpStatusCode.Created,
            HttpMethod.Post,
            "api/v3/applications",
            new
            {
                id = "spark",
                name = "spark",
                user = "ops",
                version = "2.0.0",
                status = "ACTIVE",
                type = "spark",
            }
        );
        foreach (var (id, version) in ((string, string)[])[("spark161", "1.6.1"), ("spark200", "2.0.0")])
        {
            string[] tags = ["type:sparksubmit", $"ver:{version}"];
            await api.ExpectAsync(
                HttpStatusCode.Created,
                HttpMethod.Post,
                "api/v3/commands",
                new
                {
                    id,
                    name = id,
                    user = "ops",
                    version,
                    status = "ACTIVE",
                    tags,
                    executable = "echo spark-submit",
                    checkDelay = 1000,
                }
            );
            await api.ExpectAsync(
                HttpStatusCode.NoContent,
                HttpMethod.Put,
                $"api/v3/commands/{id}/applications",
                new[] { "spark" }
            );
        }

        foreach (var (id, tag) in ((string, string)[])[("prod", "sched:sla"), ("query", "sched:adhoc")])
        {
            await api.ExpectAsync(
                HttpStatusCode.Created,
                HttpMethod.Post,
                "api/v3/clusters",
                new
                {
                    id,
                    name = id,
                    user = "ops",
                    version = "2.7.1",
                    status = "UP",
                    tags = new[] { tag, "type:yarn" },
                }
            );
            await api.ExpectAsync(
                HttpStatusCode.NoContent,
                HttpMethod.Put,
                $"api/v3/clusters/{id}/commands",
                new[] { "spark161", "spark200" }
            );
        }
    }

    /// <summary>A batch with a row that fails, a job that was skipped for it, and one that waits for its next attempt.</summary>
    private static async Task AddSequencesAsync(ApiClient api)
    {
        var rows = ((string[])["Lisbon", "Oslo", "Kyoto"]).Select(city => new { CITY = city });
        await SubmitAsync(
            Job(
                "cities",
                "Sales by city",
                "ann",
                """[ $CITY != Oslo ] || { echo "No orders from $CITY" >&2; exit 2; }"""
            ),
            new { batch = new { rows } }
        );
        await SubmitAsync(Job("ranking", "Rank the cities", "ann", "true"), new { after = (string[])["cities"] });
        await SubmitAsync(
            Job("rates", "Fetch exchange rates", "etl", "exit 75"),
            new { retry = new { attempts = 3, delaySeconds = 3600 } }
        );

        async Task SubmitAsync(JsonObject job, object portal)
        {
            job["metadata"] = JsonSerializer.SerializeToNode(new { portal });
            await api.EndOfAsync(await api.SubmitAsync(job));
        }
    }

    /// <summary>A pipeline of two, whose last run has failed.</summary>
    private static async Task AddSavedJobsAsync(ApiClient api)
    {
        var orders = new
        {
            parameters = new[] { new { name = "region", @default = "north" } },
            schedule = new { cron = "30 2 29 2 *", zone = "Europe/Vienna" },
            share = new[] { new { with = "team:data", may = "run" } },
        };
        await api.SaveAsync("orders", SavedJobApi.Definition("Export the orders", """[ "$region" != west ]""", orders));
        await api.RunSavedAsync("orders");
        await api.SaveAsync(
            "report",
            SavedJobApi.Definition("Report on the orders", "true", new { after = (string[])["orders"] })
        );
        await api.RunSavedAsync("orders", new { region = "west" });
    }

    private static JsonObject Job(string id, string name, string user, string script)
    {
        var job = ApiClient.Bash(script, name);
        job["id"] = id;
        job["user"] = user;
        job["tags"] = new JsonArray("nightly", "team:finance");
        return job;
    }
}
