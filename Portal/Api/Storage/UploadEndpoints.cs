using System.Globalization;
using System.Security.Claims;
using System.Text;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Storage;
using Portal.Http;

namespace Portal.Api.Storage;

/// <summary>Uploads by the tus protocol 1.0.0, with its extensions for creation and termination.</summary>
internal static class UploadEndpoints
{
    public const string Path = "api/portal/uploads";
    public const string Version = "1.0.0";
    public const string VersionHeader = "Tus-Resumable";
    public const string OffsetHeader = "Upload-Offset";
    public const string LengthHeader = "Upload-Length";
    public const string MetadataHeader = "Upload-Metadata";
    public const string ChunkType = "application/offset+octet-stream";

    public static void MapUploads(this IEndpointRouteBuilder routes)
    {
        var uploads = routes.MapGroup($"/{Path}").WithTags(ApiTags.Files).AddEndpointFilter(CheckVersionAsync);
        uploads.MapMethods("", [HttpMethods.Options], Describe).ExcludeFromDescription();
        uploads
            .MapGet("", async ([AsParameters] FileEndpoints.Place place, ResumableUploads store) =>
                (await store.ListAsync(place.Caller, place.Address)).ConvertAll(FileUploadBody.Of)
            )
            .WithSummary("List one's unfinished uploads into an area");
        uploads
            .MapPost("", BeginAsync)
            .WithSummary("Begin an upload, by the tus protocol")
            .WithDescription(
                "Give `Tus-Resumable: 1.0.0`, `Upload-Length`, and in `Upload-Metadata` a `path` or a `filename`, and perhaps `replace` as `true`."
            );
        uploads
            .MapMethods("{id}", [HttpMethods.Head], async (Guid id, HttpContext context, ResumableUploads store) =>
                Report(context.Response, await store.GetAsync(context.User.ToCaller(), id))
            )
            .ExcludeFromDescription();
        uploads
            .MapGet("{id}", async (Guid id, ClaimsPrincipal user, ResumableUploads store) =>
                FileUploadBody.Of(await store.GetAsync(user.ToCaller(), id))
            )
            .WithSummary("Read how far an upload is, and its file's address");
        uploads.MapPatch("{id}", AppendAsync).WithSummary("Send an upload's bytes from `Upload-Offset` on");
        uploads
            .MapDelete("{id}", (Guid id, ClaimsPrincipal user, ResumableUploads store) =>
                Answers.DoneAsync(store.CancelAsync(user.ToCaller(), id))
            )
            .WithSummary("Give up an upload");
    }

    private static ValueTask<object?> CheckVersionAsync(
        EndpointFilterInvocationContext invocation,
        EndpointFilterDelegate next
    )
    {
        var context = invocation.HttpContext;

        // Added last, since the error handler clears a response.
        context.Response.OnStarting(() =>
        {
            context.Response.Headers[VersionHeader] = Version;
            context.Response.Headers["Tus-Version"] = Version;
            context.Response.Headers.CacheControl = "no-store";
            return Task.CompletedTask;
        });
        var isOfProtocol = context.Request.Method is "POST" or "HEAD" or "PATCH";
        return !isOfProtocol || context.Request.Headers[VersionHeader] == Version
            ? next(invocation)
            : throw new PortalException(
                Refusal.Invalid,
                $"Uploads follow the tus protocol: send `{VersionHeader}: {Version}`, or use `portal files put`."
            );
    }

    private static NoContent Describe(HttpResponse response)
    {
        response.Headers["Tus-Extension"] = "creation,termination";
        return TypedResults.NoContent();
    }

    private static async Task<Created> BeginAsync(HttpContext context, ResumableUploads store)
    {
        var metadata = ReadMetadata($"{context.Request.Headers[MetadataHeader]}");
        var address = FilesAddress.Parse(
            metadata.GetValueOrDefault("path") ?? metadata.GetValueOrDefault("filename") ?? ""
        );
        var upload = await store.BeginAsync(
            context.User.ToCaller(),
            address,
            ReadCount(context.Request, LengthHeader),
            metadata.GetValueOrDefault("replace") == "true"
        );
        return TypedResults.Created($"{context.Request.PathBase}/{Path}/{upload.File.Key}");
    }

    private static async Task<NoContent> AppendAsync(Guid id, HttpContext context, ResumableUploads store)
    {
        var request = context.Request;
        if (request.ContentType != ChunkType)
        {
            throw new BadHttpRequestException(
                $"Send an upload's bytes as `{ChunkType}`.",
                StatusCodes.Status415UnsupportedMediaType
            );
        }

        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;
        var upload = await store.AppendAsync(
            context.User.ToCaller(),
            id,
            ReadCount(request, OffsetHeader),
            request.ContentLength,
            request.BodyReader,
            context.RequestAborted
        );
        return Report(context.Response, upload);
    }

    private static NoContent Report(HttpResponse response, UploadStatus upload)
    {
        response.Headers[OffsetHeader] = $"{upload.Offset}";
        response.Headers[LengthHeader] = $"{upload.File.Size}";
        return TypedResults.NoContent();
    }

    private static long ReadCount(HttpRequest request, string header) =>
        long.TryParse(request.Headers[header], NumberStyles.None, CultureInfo.InvariantCulture, out var count)
            ? count
            : throw new PortalException(Refusal.Malformed, $"Give `{header}` as a number of bytes.");

    private static Dictionary<string, string> ReadMetadata(string header)
    {
        try
        {
            return header
                .Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Select(pair => pair.Split(' ', 2))
                .ToDictionary(
                    pair => pair[0],
                    pair => Encoding.UTF8.GetString(Convert.FromBase64String(pair.ElementAtOrDefault(1) ?? ""))
                );
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            throw new PortalException(
                Refusal.Malformed,
                $"`{MetadataHeader}` cannot be read: give each key once, with a space and its value in base64."
            );
        }
    }
}
