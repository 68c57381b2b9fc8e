using System.Security.Claims;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Outputs;
using Portal.Core.Outputs.Previews;
using Portal.Core.Tables;

namespace Portal.Api.Outputs;

internal sealed record JsonPreviewBody(string Text);

internal sealed record MarkdownPreviewBody(string Html);

/// <summary>What the file browser needs beyond Genie's routes.</summary>
internal static class PreviewEndpoints
{
    public static void MapPreviews(this RouteGroupBuilder job)
    {
        job.MapGet("preview/table", async ([AsParameters] FileRequest file, string? encoding, char? separator) =>
                ParquetPreview.IsOne(file.Path)
                    ? await ParquetPreview.OfAsync(await file.ResolveAsync())
                    : TablePreview.Of(await file.ReadAsync(encoding), file.Path, separator)
            )
            .WithSummary("Preview a CSV, TSV or Parquet file");
        job.MapGet("preview/parts", async ([AsParameters] FileRequest folder) =>
                await PartsPreview.OfAsync(await folder.ResolveAsync())
            )
            .WithSummary("Preview a folder of Spark's or Hadoop's parts as one table");
        job.MapGet("preview/json", async ([AsParameters] FileRequest file) =>
                new JsonPreviewBody(JsonPreview.Indent((await file.ReadAsync()).WholeText()))
            )
            .WithSummary("Preview a JSON file");
        job.MapGet("preview/markdown", async ([AsParameters] FileRequest file) =>
                new MarkdownPreviewBody(
                    MarkdownPreview.ToHtml((await file.ReadAsync()).WholeText(), file.Id, file.Path)
                )
            )
            .WithSummary("Preview a Markdown file");
        job.MapGet("preview/text", async ([AsParameters] FileRequest file) =>
                await TextPreview.OfAsync(await file.ResolveAsync())
            )
            .WithSummary("Preview a text file that is not UTF-8");
        job.MapGet("zip", ZipAsync).WithSummary("Download a job's folder").ProducesFile("application/zip");
    }

    private static async Task ZipAsync(
        [AsParameters] FileRequest file,
        HttpResponse response,
        CancellationToken cancellation
    )
    {
        var folder = await file.ResolveAsync();
        if (await folder.ListAsync() is null)
        {
            throw new PortalException(
                Refusal.NotFound,
                $"Job `{file.Id}` has no folder{(folder.Path.Length == 0 ? "" : $" `{folder.Path}`")}."
            );
        }

        var zip = new FolderZip(folder);
        await zip.WriteAsync(response.BeginZip(zip.Name), cancellation);
    }

    private sealed record FileRequest(string Id, ClaimsPrincipal User, JobFiles Files, string Path = "")
    {
        public Task<JobFile> ResolveAsync() => Files.ResolveAsync(User.ToCaller(), Id, Path);

        public async Task<TextSample> ReadAsync(string? encoding = null) =>
            await TextSample.ReadAsync(await (await ResolveAsync()).ReadAsync(), encoding);
    }
}
