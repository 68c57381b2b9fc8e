using System.Net;

namespace Portal.E2E.Support;

/// <summary>Fills a server with what a small data team would have.</summary>
internal static class ExampleSite
{
    /// <summary>Two YARN clusters that both list two versions of Spark, whose client here only prints its arguments.</summary>
    public static async Task AddSparkAsync(ApiClient api)
    {
        await api.ExpectAsync(HttpStatusCode.Created, HttpMethod.Post, "api/v3/applications", new { id = "spark", name = "spark", user = "ops", version = "2.0.0", status = "ACTIVE", type = "spark" });
        foreach (var (id, version) in ((string, string)[])[("spark161", "1.6.1"), ("spark200", "2.0.0")])
        {
            string[] tags = ["type:sparksubmit", $"ver:{version}"];
            await api.ExpectAsync(HttpStatusCode.Created, HttpMethod.Post, "api/v3/commands", new { id, name = id, user = "ops", version, status = "ACTIVE", tags, executable = "echo spark-submit", checkDelay = 1000 });
            await api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Put, $"api/v3/commands/{id}/applications", new[] { "spark" });
        }

        foreach (var (id, tag) in ((string, string)[])[("prod", "sched:sla"), ("query", "sched:adhoc")])
        {
            await api.ExpectAsync(HttpStatusCode.Created, HttpMethod.Post, "api/v3/clusters", new { id, name = id, user = "ops", version = "2.7.1", status = "UP", tags = new[] { tag, "type:yarn" } });
            await api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Put, $"api/v3/clusters/{id}/commands", new[] { "spark161", "spark200" });
        }
    }
}
