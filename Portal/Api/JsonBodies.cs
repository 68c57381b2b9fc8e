using System.Text.Json;
using System.Text.Unicode;
using Microsoft.AspNetCore.Http.Features;
using Portal.Core;
using Portal.Core.Jobs.Batches;

namespace Portal.Api;

/// <summary>
/// Reads JSON bodies, with errors that name the field at fault. The framework's own binding names nothing.
/// </summary>
internal static class JsonBodies
{
    public const int MaxBytes = 4 << 20;

    /// <summary>For a body that may hold a batch's rows, and so be larger than the server's own limit.</summary>
    public static Task<T> ReadWithRowsAsync<T>(this HttpRequest request)
        where T : class => request.AllowRows().ReadJsonAsync<T>(BatchRequest.MaxBytes);

    public static HttpRequest AllowRows(this HttpRequest request) => request.AllowBytes(BatchRequest.MaxBytes);

    public static HttpRequest AllowBytes(this HttpRequest request, long maxBytes)
    {
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = maxBytes;
        return request;
    }

    public static async Task<T> ReadJsonAsync<T>(this HttpRequest request, int maxBytes = MaxBytes)
        where T : class =>
        await request.ReadOptionalJsonAsync<T>(maxBytes)
        ?? throw new PortalException(Refusal.Malformed, "The request has no body: send JSON.");

    /// <summary>Null when there is no body, which is how Genie's Python client sends an empty list.</summary>
    public static async Task<T?> ReadOptionalJsonAsync<T>(this HttpRequest request, int maxBytes = MaxBytes)
        where T : class
    {
        if (request.ContentLength > maxBytes)
            throw TooLarge(maxBytes);

        var bytes = await ReadLimitedAsync(request.Body, maxBytes, request.HttpContext.RequestAborted);
        if (bytes.Length > 0 && !request.HasJsonContentType())
        {
            throw new BadHttpRequestException(
                "The body must be JSON: send it with `Content-Type: application/json`.",
                StatusCodes.Status415UnsupportedMediaType
            );
        }

        return Parse<T>(bytes);
    }

    public static async Task<T?> ReadJsonAsync<T>(Stream body, CancellationToken cancellation, int maxBytes = MaxBytes)
        where T : class => Parse<T>(await ReadLimitedAsync(body, maxBytes, cancellation));

    private static T? Parse<T>(byte[] bytes)
        where T : class
    {
        // The reader checks only the strings that it decodes, and metadata is kept as it came.
        if (!Utf8.IsValid(bytes))
            throw new PortalException(Refusal.Malformed, "The body is not UTF-8: encode the JSON as UTF-8.");

        try
        {
            // From a stream, because only that overload skips a byte-order mark.
            return bytes.Length == 0 ? null : JsonSerializer.Deserialize<T>(new MemoryStream(bytes), GenieJson.Options);
        }
        catch (JsonException error)
        {
            throw new PortalException(Refusal.Malformed, JsonErrors.Explain<T>(error, "The body"));
        }
    }

    public static async Task<byte[]> ReadLimitedAsync(Stream body, int maxBytes, CancellationToken cancellation)
    {
        using var bytes = new MemoryStream();
        var buffer = new byte[4096];
        while (await body.ReadAsync(buffer, cancellation) is > 0 and var read)
        {
            if (bytes.Length + read > maxBytes)
                throw TooLarge(maxBytes);

            bytes.Write(buffer, 0, read);
        }

        return bytes.ToArray();
    }

    private static PortalException TooLarge(int maxBytes) =>
        new(Refusal.TooLarge, $"The JSON is larger than {Wording.Size(maxBytes)}: send long text as an attachment.");
}
