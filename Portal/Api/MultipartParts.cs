using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using Portal.Core;

namespace Portal.Api;

internal sealed record FormPart(string Name, string FileName, Stream Content)
{
    /// <summary>Longer text is cut, though it stays long enough for a form's rules to refuse it.</summary>
    public async Task<string> ReadTextAsync(int maxLength, CancellationToken cancellation)
    {
        using var reader = new StreamReader(Content, leaveOpen: true);

        // A browser sends every line end as CRLF.
        var text = new char[(2 * maxLength) + 2];
        var length = await reader.ReadBlockAsync(text, cancellation);
        return new string(text, 0, length).Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}

/// <summary>
/// Reads a multipart form part by part. The framework's form reader would first copy every upload to a temporary file.
/// </summary>
internal static class MultipartParts
{
    private const int MaxBoundaryLength = 200;

    public static bool IsMultipart(HttpRequest request) =>
        request.ContentType?.StartsWith("multipart/form-data", StringComparison.OrdinalIgnoreCase) == true;

    public static async Task ReadAsync(HttpRequest request, Func<FormPart, Task> handlePart)
    {
        var reader = ReaderOf(request);
        try
        {
            while (await NextAsync(reader, request.HttpContext.RequestAborted) is { } part)
                await handlePart(part);
        }
        catch (InvalidDataException error)
        {
            throw Malformed(error.Message.TrimEnd('.'));
        }
        catch (IOException error) when (error.Source == typeof(MultipartReader).Assembly.GetName().Name)
        {
            // The exception's source distinguishes this from a full disk, which is not the client's mistake.
            throw Malformed("it ends before its last boundary");
        }
    }

    public static Task<FormPart?> FirstAsync(HttpRequest request, CancellationToken cancellation) =>
        NextAsync(ReaderOf(request), cancellation);

    private static MultipartReader ReaderOf(HttpRequest request)
    {
        var boundary = MediaTypeHeaderValue.TryParse(request.ContentType, out var type)
            ? HeaderUtilities.RemoveQuotes(type.Boundary).Value
            : null;
        return boundary is { Length: > 0 and <= MaxBoundaryLength }
            ? new MultipartReader(boundary, request.Body, bufferSize: 1 << 16)
            : throw Malformed("its content type has no usable boundary");
    }

    private static async Task<FormPart?> NextAsync(MultipartReader reader, CancellationToken cancellation)
    {
        if (await reader.ReadNextSectionAsync(cancellation) is not { } section)
            return null;

        var disposition = section.GetContentDispositionHeader()
            ?? throw Malformed("a part has no valid Content-Disposition");

        // Browsers, curl and Python's requests write a quote in a name as %22, and leave a percent sign as it is.
        var fileName = disposition.FileNameStar.Value
            ?? disposition.FileName.Value?.Replace("%22", "\"", StringComparison.Ordinal);
        return new FormPart(disposition.Name.Value ?? "", fileName ?? "", section.Body);
    }

    private static PortalException Malformed(string why) =>
        new(Refusal.Malformed, $"The multipart form cannot be read: {why}. Send it again, whole.");
}
