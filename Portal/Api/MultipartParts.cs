using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using Portal.Core;

namespace Portal.Api;

internal sealed record FormPart(string Name, string FileName, Stream Content);

/// <summary>Reads a multipart form part by part. The framework's form reader would first copy every upload to a temporary file.</summary>
internal static class MultipartParts
{
    private const int MaxBoundaryLength = 200;

    public static bool IsMultipart(HttpRequest request) => request.ContentType?.StartsWith("multipart/form-data", StringComparison.OrdinalIgnoreCase) == true;

    public static async Task ReadAsync(HttpRequest request, Func<FormPart, Task> take)
    {
        var boundary = MediaTypeHeaderValue.TryParse(request.ContentType, out var type) ? HeaderUtilities.RemoveQuotes(type.Boundary).Value : null;
        if (boundary is not { Length: > 0 and <= MaxBoundaryLength }) throw Malformed("its content type has no usable boundary");

        var reader = new MultipartReader(boundary, request.Body, bufferSize: 1 << 16);
        try
        {
            while (await reader.ReadNextSectionAsync(request.HttpContext.RequestAborted) is { } section)
            {
                var disposition = section.GetContentDispositionHeader() ?? throw Malformed("a part has no valid Content-Disposition");
                var fileName = disposition.FileNameStar.HasValue ? disposition.FileNameStar : disposition.FileName;
                await take(new FormPart(disposition.Name.Value ?? "", fileName.Value ?? "", section.Body));
            }
        }
        catch (InvalidDataException error)
        {
            throw Malformed(error.Message.TrimEnd('.'));
        }
        catch (IOException error) when (error.Source == typeof(MultipartReader).Assembly.GetName().Name)
        {
            // Told by its source from a full disk, which is not the client's mistake.
            throw Malformed("it ends before its last boundary");
        }
    }

    private static PortalException Malformed(string why) => new(Refusal.Malformed, $"The multipart form cannot be read: {why}. Send it again, whole.");
}
