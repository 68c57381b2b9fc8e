using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Portal.Testing;

namespace Portal.E2E.Support;

/// <summary>
/// Plain HTTP, with short ways to do what most tests need. It keeps no cookies and follows no redirect.
/// </summary>
internal sealed class ApiClient : HttpClient
{
    /// <summary>Shell text that waits until <see cref="PortalProcess.OpenGate"/> is called for its job.</summary>
    public const string Gate = "until [ -e gate ]; do sleep 0.05; done";

    public ApiClient(Uri server, string? token)
        : base(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseCookies = false,
                UseProxy = false,
            }
        )
    {
        BaseAddress = server;
        if (token is not null)
            DefaultRequestHeaders.Authorization = new("Bearer", token);
    }

    /// <summary>A request that runs a script on the sample cluster. Set further fields on it as needed.</summary>
    public static JsonObject Bash(string script, string name = "test") =>
        new()
        {
            ["name"] = name,
            ["user"] = "admin",
            ["version"] = "1",
            ["clusterCriterias"] = new JsonArray(new JsonObject { ["tags"] = new JsonArray("type:local") }),
            ["commandCriteria"] = new JsonArray("type:bash"),
            ["commandArgs"] = $"-c '{script.Replace("'", @"'\''", StringComparison.Ordinal)}'",
        };

    /// <summary>The same, with Portal's options.</summary>
    public static JsonObject BashWith(object portal, string script)
    {
        var request = Bash(script);
        request["metadata"] = JsonSerializer.SerializeToNode(new { portal });
        return request;
    }

    /// <summary>Sends JSON, and fails with the response body unless the status is the expected one.</summary>
    public async Task<HttpResponseMessage> ExpectAsync(
        HttpStatusCode status,
        HttpMethod method,
        string path,
        object? body = null
    )
    {
        using var request = new HttpRequestMessage(method, path)
        {
            Content = body as HttpContent ?? (body is null ? null : JsonContent.Create(body)),
        };
        var response = await SendAsync(request);
        return response.StatusCode == status
            ? response
            : throw new HttpRequestException(
                $"{method} {path} gave {(int)response.StatusCode}, not {(int)status}: "
                    + $"{await response.Content.ReadAsStringAsync()}"
            );
    }

    /// <summary>The message of the error that the request is expected to get.</summary>
    public async Task<string> RefusalAsync(
        HttpStatusCode status,
        HttpMethod method,
        string path,
        object? body = null
    ) => (string)(await BodyOfAsync(await ExpectAsync(status, method, path, body)))["message"]!;

    public async Task<JsonNode> GetJsonAsync(string path) =>
        await BodyOfAsync(await ExpectAsync(HttpStatusCode.OK, HttpMethod.Get, path));

    public async Task<JsonNode> PostJsonAsync(string path, object body) =>
        await BodyOfAsync(await ExpectAsync(HttpStatusCode.OK, HttpMethod.Post, path, body));

    public async Task<JsonNode> PutJsonAsync(string path, object body) =>
        await BodyOfAsync(await ExpectAsync(HttpStatusCode.OK, HttpMethod.Put, path, body));

    /// <summary>Submits a JSON request or a form, and returns the job's id.</summary>
    public async Task<string> SubmitAsync(object request)
    {
        var response = await ExpectAsync(HttpStatusCode.Accepted, HttpMethod.Post, "api/v3/jobs", request);
        return Uri.UnescapeDataString(response.Headers.Location!.Segments[^1]);
    }

    /// <summary>Uploads a small file by the tus protocol.</summary>
    public async Task PutFileAsync(string path, string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        using var begin = new ByteArrayContent([]);
        begin.Headers.Add("Tus-Resumable", "1.0.0");
        begin.Headers.Add("Upload-Length", $"{bytes.Length}");
        begin.Headers.Add("Upload-Metadata", $"path {Convert.ToBase64String(Encoding.UTF8.GetBytes(path))}");
        var begun = await ExpectAsync(HttpStatusCode.Created, HttpMethod.Post, "api/portal/uploads", begin);

        using var content = new ByteArrayContent(bytes);
        content.Headers.ContentType = new("application/offset+octet-stream");
        content.Headers.Add("Tus-Resumable", "1.0.0");
        content.Headers.Add("Upload-Offset", "0");
        await ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Patch, $"{begun.Headers.Location}", content);
    }

    public async Task<string> StatusAsync(string id) =>
        (string)(await GetJsonAsync($"{JobPath(id)}/status"))["status"]!;

    public Task WaitForAsync(string id, string status) =>
        Eventually.Get(() => StatusAsync(id), current => current == status, $"{id} is {status}");

    /// <summary>Waits for the job's end, and returns its final status.</summary>
    public Task<string> EndOfAsync(string id) =>
        Eventually.Get(() => StatusAsync(id), status => status is not ("INIT" or "RUNNING"));

    public Task<string> OutputAsync(string id, string path = "stdout") =>
        GetStringAsync($"{JobPath(id)}/output/{path}");

    public Task KillAsync(string id) => ExpectAsync(HttpStatusCode.Accepted, HttpMethod.Delete, JobPath(id));

    public async Task KillAllAsync()
    {
        while (
            (await GetJsonAsync("api/v3/jobs?status=INIT,RUNNING&size=2000"))["_embedded"]?["jobSearchResultList"]
                is JsonArray active
        )
        {
            var ids = active.Select(job => (string)job!["id"]!).ToList();
            foreach (var id in ids)
                await KillAsync(id);

            foreach (var id in ids)
                await EndOfAsync(id);
        }
    }

    private static string JobPath(string id) => $"api/v3/jobs/{Uri.EscapeDataString(id)}";

    private static async Task<JsonNode> BodyOfAsync(HttpResponseMessage response) =>
        JsonNode.Parse(await response.Content.ReadAsStringAsync())!;
}
