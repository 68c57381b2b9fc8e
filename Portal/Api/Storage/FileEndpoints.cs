using System.ComponentModel;
using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Portal.Api.OpenApi;
using Portal.Api.Outputs;
using Portal.Auth;
using Portal.Core.Access;
using Portal.Core.Impact;
using Portal.Core.Outputs;
using Portal.Core.Storage;
using Portal.Http;

namespace Portal.Api.Storage;

/// <summary>The file areas. A path is a query parameter, so that any name arrives as it is.</summary>
internal static class FileEndpoints
{
    public const string Path = "api/portal/files";

    private const string PathHelp = "Such as `data/orders.csv` or `@TEAM/orders.csv`. Empty for one's own area.";

    public static void MapFiles(this IEndpointRouteBuilder routes)
    {
        var files = routes.MapGroup($"/{Path}").WithTags(ApiTags.Files);
        files
            .MapGet("", async ([AsParameters] Place place, FileAreaStore store) =>
                FileListingBody.Of(await store.ListAsync(place.Caller, place.Address))
            )
            .WithSummary("List a folder");
        files.MapGet("content", DownloadAsync).WithSummary("Download a file").ProducesFile(OutputMediaTypes.Bytes);
        files
            .MapPut("folder", ([AsParameters] Place place, FileAreaStore store) =>
                Answers.DoneAsync(store.CreateFolderAsync(place.Caller, place.Address))
            )
            .WithSummary("Make a folder");
        files
            .MapPost("move", MoveAsync)
            .WithSummary("Rename or move a file or a folder")
            .AcceptsJson<FileMoveBody>("""{"from": "orders.csv", "to": "2026/orders.csv"}""");
        files
            .MapGet("needs", async ([AsParameters] Place place, RemovalImpact impact) =>
                new RemovalNeedsBody(await impact.OfFilesAsync(place.Caller, place.Address))
            )
            .WithSummary("Say what needs a file or a folder");
        files
            .MapDelete("", DeleteAsync)
            .WithSummary("Delete a file, or a folder with all in it, and say what needed it");
        routes
            .MapPost("/api/portal/jobs/{id}/keep", KeepAsync)
            .WithTags(ApiTags.Files)
            .WithSummary("Copy a job's result into a file area")
            .AcceptsJson<FileKeepBody>("""{"path": "stdout", "to": "results/first.txt"}""");
    }

    /// <summary>It is sandboxed like a job's file, so that a user's HTML cannot act as its reader.</summary>
    private static async Task<FileStreamHttpResult> DownloadAsync(
        [AsParameters] Place place,
        FileAreaStore store,
        HttpResponse response
    )
    {
        var content = await store.OpenAsync(place.Caller, place.Address);
        var mediaType = OutputMediaTypes.Of(place.Address.Name);
        response.Headers.CacheControl = "no-store";
        response.Headers.ContentSecurityPolicy = OutputMediaTypes.PolicyFor(mediaType);
        return TypedResults.File(
            content,
            mediaType,
            place.Address.Name,
            File.GetLastWriteTimeUtc(content.SafeFileHandle),
            enableRangeProcessing: true
        );
    }

    private static async Task<NoContent> MoveAsync(HttpContext context, FileAreaStore store)
    {
        var (from, to) = (await context.Request.ReadJsonAsync<FileMoveBody>()).Read();
        await store.MoveAsync(context.User.ToCaller(), from, to);
        return TypedResults.NoContent();
    }

    private static async Task<RemovalNeedsBody> DeleteAsync(
        [AsParameters] Place place,
        FileAreaStore store,
        RemovalImpact impact
    )
    {
        var needs = await impact.OfFilesAsync(place.Caller, place.Address);
        await store.DeleteAsync(place.Caller, place.Address);
        return new RemovalNeedsBody(needs);
    }

    private static async Task<StoredFileBody> KeepAsync(string id, HttpContext context, FileKeeper keeper)
    {
        var body = await context.Request.ReadJsonAsync<FileKeepBody>();
        var kept = await keeper.KeepAsync(
            context.User.ToCaller(),
            id,
            body.Path ?? "",
            body.ReadTarget(),
            body.Replace,
            context.RequestAborted
        );
        return StoredFileBody.Of(kept.File, kept.Address);
    }

    internal sealed class Place
    {
        public required ClaimsPrincipal User { get; init; }

        [Description(PathHelp)]
        [FromQuery(Name = "path")]
        public string? Text { get; init; }

        internal Caller Caller => User.ToCaller();

        internal FilesAddress Address => FilesAddress.Parse(Text ?? "");
    }
}
