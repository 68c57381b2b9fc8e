using System.Buffers;
using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using Microsoft.AspNetCore.SignalR.Client;
using Portal.Api;

namespace Portal.Cli.Client;

/// <summary>One command's connection to the server. Every failure becomes a <see cref="CommandException"/>.</summary>
internal sealed class PortalClient(ServerTarget target, CancellationToken interrupted) : IDisposable
{
    private static readonly JsonSerializerOptions Strict = new(GenieJson.Options)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    // An upload may take any length of time, so only connecting has a timeout.
    private readonly HttpClient _http = new(NewHandler(target))
    {
        BaseAddress = target.Address,
        Timeout = Timeout.InfiniteTimeSpan,
        DefaultRequestHeaders =
        {
            UserAgent =
            {
                new ProductInfoHeaderValue("portal", typeof(PortalClient).Assembly.GetName().Version!.ToString(3)),
            },
        },
    };

    public ServerTarget Target => target;

    /// <summary>Cancelled by Ctrl+C, or another signal that ends the program.</summary>
    public CancellationToken Interrupted => interrupted;

    public static HttpContent Json<T>(T body) =>
        new ByteArrayContent(JsonSerializer.SerializeToUtf8Bytes(body, GenieJson.Options))
        {
            Headers = { ContentType = new("application/json") },
        };

    /// <summary>An id as one segment of a path.</summary>
    public static string Segment(string id) =>
        id is "" or "." or ".." ? throw new CommandException($"`{id}` is not an id.") : Uri.EscapeDataString(id);

    /// <summary>A query of the parameters that have a value.</summary>
    public static string Query(params IEnumerable<(string Name, string? Value)> parameters) =>
        QueryString
            .Create(
                parameters
                    .Where(parameter => parameter.Value is not null)
                    .Select(parameter => KeyValuePair.Create(parameter.Name, parameter.Value))
            )
            .ToString();

    public Task<T> GetAsync<T>(string path) => RequestJsonAsync<T>(HttpMethod.Get, path, null);

    public Task<T> PostAsync<T>(string path, HttpContent body) => RequestJsonAsync<T>(HttpMethod.Post, path, body);

    public Task<T> PutAsync<T>(string path, HttpContent body) => RequestJsonAsync<T>(HttpMethod.Put, path, body);

    public Task<T> PatchAsync<T>(string path, HttpContent body) => RequestJsonAsync<T>(HttpMethod.Patch, path, body);

    public Task<T> DeleteAsync<T>(string path) => RequestJsonAsync<T>(HttpMethod.Delete, path, null);

    /// <summary>For a request whose response body is not needed.</summary>
    public async Task<HttpResponseHeaders> SendAsync(
        HttpMethod method,
        string path,
        HttpContent? body = null,
        params (string Name, string Value)[] headers
    )
    {
        using var response = await OpenAsync(method, path, body, headers);
        return response.Headers;
    }

    public async Task DownloadAsync(string path, Action<ReadOnlySpan<byte>> write)
    {
        using var response = await OpenAsync(HttpMethod.Get, path, null);
        await using var body = await response.Content.ReadAsStreamAsync(interrupted);
        using var buffer = MemoryPool<byte>.Shared.Rent(1 << 17);
        while (await WrapNetworkErrorsAsync(body.ReadAsync(buffer.Memory, interrupted).AsTask()) is > 0 and var count)
            write(buffer.Memory.Span[..count]);
    }

    public HubConnection NewHubConnection() =>
        new HubConnectionBuilder()
            .WithUrl(new Uri(target.Address, "hubs/jobs"), options =>
            {
                options.AccessTokenProvider = () => Task.FromResult(target.Token());
                options.HttpMessageHandlerFactory = _ => NewHandler(target);
                if (!target.UsesProxy)
                    options.WebSocketConfiguration = socket => socket.Proxy = null;
            })
            .AddMessagePackProtocol()
            .Build();

    /// <summary>Deserializes a response that was first read as raw JSON.</summary>
    public T Read<T>(JsonElement answer)
    {
        try
        {
            return answer.Deserialize<T>(Strict) ?? throw NotPortal();
        }
        catch (JsonException)
        {
            throw NotPortal();
        }
    }

    public CommandException NotPortal() =>
        new(
            $"What answers at {target.Address} is not Portal, or not a version that this program knows. "
                + "Check the address."
        );

    public void Dispose() => _http.Dispose();

    // A redirect would take an upload elsewhere, or turn it into a GET.
    private static SocketsHttpHandler NewHandler(ServerTarget target) =>
        new()
        {
            AllowAutoRedirect = false,
            UseProxy = target.UsesProxy,
            ConnectTimeout = TimeSpan.FromSeconds(15),
            Expect100ContinueTimeout = TimeSpan.FromSeconds(15),
        };

    private async Task<T> RequestJsonAsync<T>(HttpMethod method, string path, HttpContent? body)
    {
        using var response = await OpenAsync(method, path, body);
        return Read<T>(await TryReadJsonAsync(response) ?? throw NotPortal());
    }

    private async Task<HttpResponseMessage> OpenAsync(
        HttpMethod method,
        string path,
        HttpContent? body,
        params (string Name, string Value)[] headers
    )
    {
        using var request = new HttpRequestMessage(method, path) { Content = body };
        foreach (var (name, value) in headers)
            request.Headers.Add(name, value);

        if (target.Token() is { } token)
            request.Headers.Authorization = new("Bearer", token);

        // Lets the server refuse an upload before it is sent.
        if (body is MultipartContent or StreamContent)
            request.Headers.ExpectContinue = true;

        var response = await WrapNetworkErrorsAsync(
            _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, interrupted)
        );
        if (response.IsSuccessStatusCode)
            return response;

        using (response)
        {
            var message = await ExplainAsync(response, sentToken: request.Headers.Authorization is not null);
            throw new CommandException(message)
            {
                Status = response.StatusCode,
                IsOutage = response.StatusCode >= HttpStatusCode.InternalServerError,
            };
        }
    }

    private async Task<string> ExplainAsync(HttpResponseMessage refusal, bool sentToken)
    {
        if (refusal.StatusCode == HttpStatusCode.Unauthorized && !sentToken)
        {
            return $"The server at {target.Address} needs a token. "
                + $"Make one at {target.Address}tokens, and set PORTAL_TOKEN to it.";
        }

        if (
            await TryReadJsonAsync(refusal) is { ValueKind: JsonValueKind.Object } error
            && error.TryGetProperty("message", out var message)
        )
        {
            return message.ToString();
        }

        var answer = $"{target.Address} answered {(int)refusal.StatusCode} {refusal.ReasonPhrase}";
        return refusal.Headers.Location is { } location
            ? $"{answer}, and points to {location}. Give Portal's own address."
            : $"{answer}. Check the address, and that Portal is running there.";
    }

    private async Task<JsonElement?> TryReadJsonAsync(HttpResponseMessage response)
    {
        try
        {
            var body = await WrapNetworkErrorsAsync(response.Content.ReadAsByteArrayAsync(interrupted));
            return JsonElement.Parse(body, GenieJson.DocumentOptions);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private async Task<T> WrapNetworkErrorsAsync<T>(Task<T> transfer)
    {
        try
        {
            return await transfer;
        }
        catch (Exception error)
            when (error is HttpRequestException or IOException or OperationCanceledException
                && !interrupted.IsCancellationRequested
            )
        {
            var cause = error.GetBaseException().Message.TrimEnd('.');
            var message = error switch
            {
                HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } =>
                    $"Cannot make a secure connection to {target.Address}: {cause}.",
                HttpRequestException
                {
                    HttpRequestError: HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError
                }
                or OperationCanceledException => $"No server answers at {target.Address}: {cause}. "
                    + "Check the address, and that Portal is running there.",
                _ => $"The connection to {target.Address} broke: {cause}.",
            };
            throw new CommandException(message) { IsOutage = true };
        }
    }
}
