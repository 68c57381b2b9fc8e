using System.Collections.Concurrent;
using System.Collections.Specialized;
using System.Text.Json.Nodes;

namespace Portal.Testing;

internal sealed record AlertCall(NameValueCollection Headers, string Body)
{
    public string? this[string field] => (string?)JsonNode.Parse(Body)![field];
}

/// <summary>A channel's far end, on loopback. It keeps the calls that it accepts.</summary>
internal sealed class AlertReceiver : IDisposable
{
    public const string Secret = "a-secret-that-signs-each-call";

    private readonly WebServer _server = new();
    private readonly ConcurrentQueue<AlertCall> _calls = new();

    public AlertReceiver() => Url = _server.On("hooks/T0KEN", async context =>
        {
            using var reader = new StreamReader(context.Request.InputStream);
            var call = new AlertCall(context.Request.Headers, await reader.ReadToEndAsync());
            context.Response.StatusCode = Status;
            if (context.Response.StatusCode < 300)
                _calls.Enqueue(call);
        });

    public string Url { get; }

    public int Status { get; set; } = 200;

    public IReadOnlyList<AlertCall> Calls => [.. _calls];

    public Task<IReadOnlyList<AlertCall>> WaitForAsync(int count) =>
        Eventually.Get(() => Task.FromResult(Calls), calls => calls.Count >= count, $"{count} alerts have arrived");

    public void Dispose() => _server.Dispose();
}
