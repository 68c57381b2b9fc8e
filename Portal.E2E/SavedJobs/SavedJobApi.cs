using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Portal.E2E.Support;

namespace Portal.E2E.SavedJobs;

/// <summary>Short ways to call the routes of saved jobs.</summary>
internal static class SavedJobApi
{
    public const string Root = "api/portal/saved-jobs";

    /// <summary>A definition that runs a script on the sample cluster.</summary>
    /// <param name="more">Its other fields.</param>
    public static JsonObject Definition(string name, string script, object? more = null)
    {
        var definition = JsonSerializer.SerializeToNode(more ?? new { })!.AsObject();
        definition["name"] = name;
        definition["request"] = ApiClient.Bash(script);
        return definition;
    }

    public static Task<JsonNode> SaveAsync(this ApiClient api, string id, JsonObject definition) =>
        api.PutJsonAsync($"{Root}/{id}", definition);

    /// <summary>Starts it, and returns its job's id once that has ended.</summary>
    public static async Task<string> RunSavedAsync(this ApiClient api, string id, object? parameters = null)
    {
        var response = await api.ExpectAsync(
            HttpStatusCode.Accepted,
            HttpMethod.Post,
            $"{Root}/{id}/runs",
            new { parameters }
        );
        var job = response.Headers.Location!.Segments[^1];
        await api.EndOfAsync(job);
        return job;
    }

    /// <summary>All of them, oldest first.</summary>
    public static async Task<List<JsonNode>> RunsAsync(this ApiClient api, string id)
    {
        var runs = new List<JsonNode>();
        while ((await api.GetJsonAsync($"{Root}/{id}/runs{Before()}"))["runs"]!.AsArray() is [_, ..] page)
            runs.AddRange(page!);

        runs.Reverse();
        return runs;

        string Before() => runs.Count == 0 ? "" : $"?before={Uri.EscapeDataString((string)runs[^1]["logicalTime"]!)}";
    }
}
