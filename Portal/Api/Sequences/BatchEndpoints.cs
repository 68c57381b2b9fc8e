using System.ComponentModel;
using System.Security.Claims;
using System.Text;
using Microsoft.AspNetCore.Http.HttpResults;
using Portal.Api.Jobs;
using Portal.Api.OpenApi;
using Portal.Api.Outputs;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Batches;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Batches;
using Portal.Core.Outputs;
using Portal.Http;

namespace Portal.Api.Sequences;

internal static class BatchEndpoints
{
    public const string Path = "api/portal/batches";

    public static void MapBatches(this IEndpointRouteBuilder routes)
    {
        var batches = routes.MapGroup($"/{Path}").WithTags(ApiTags.MoreOnJobs);
        batches
            .MapPost("", SubmitAsync)
            .WithSummary("Submit a batch")
            .WithDescription("With attachments, send a job's multipart form, with the rows in `metadata.portal.batch`.")
            .AcceptsJson<NewBatchBody>(NewBatchBody.Example);
        batches
            .MapPost("rows", ParseRowsAsync)
            .WithSummary("Read a list, a range or a table as rows, and submit nothing")
            .WithDescription("The body is the text, or the table's file.");

        batches.MapGet("{id}", ReadAsync).WithSummary("Read how far a batch has come, and why rows failed");
        batches.MapGet("{id}/rows", ReadRowsAsync).WithSummary("List a batch's rows");
        batches.MapGet("{id}/search", SearchAsync).WithSummary("Search the logs of a batch's rows");
        batches
            .MapGet("{id}/zip", ZipAsync)
            .WithSummary("Download a file from every row")
            .ProducesFile("application/zip");

        batches
            .MapPatch("{id}", async (string id, HttpRequest request, ClaimsPrincipal user, BatchControl control) =>
            {
                await control.SetParallelAsync(
                    user.ToCaller(),
                    id,
                    (await request.ReadJsonAsync<ParallelBody>()).Read()
                );
                return TypedResults.NoContent();
            })
            .WithSummary("Change how many rows run at once")
            .AcceptsJson<ParallelBody>("""{"parallel": 4}""");
        batches
            .MapPost("{id}/rerun", async (string id, ClaimsPrincipal user, BatchControl control) =>
                TypedResults.Accepted(
                    (string?)null,
                    new RerunRowsBody(await control.RerunFailedAsync(user.ToCaller(), id))
                )
            )
            .WithSummary("Run the rows again that did not succeed");
        batches
            .MapDelete("{id}", async (string id, ClaimsPrincipal user, BatchQueries queries, JobKiller killer) =>
            {
                await killer.KillAsync(user.ToCaller(), (await queries.OpenAsync(user.ToCaller(), id)).Id);
                return TypedResults.Accepted((string?)null);
            })
            .WithSummary("Kill all of a batch's rows");
    }

    private static async Task<Accepted<BatchIdBody>> SubmitAsync(HttpContext context, JobSubmitter submitter)
    {
        // Core checks this too, but only after the upload.
        var caller = context.User.ToCaller();
        caller.Require(Role.Analyst, "submit a job");

        var request = (await context.Request.ReadWithRowsAsync<NewBatchBody>()).ToRequest();
        var submission = Submission.Of(caller, request, JobSource.Api) with
        {
            Origin = JobSubmission.OriginOf(context),
        };
        var batch = await submitter.SubmitAsync(submission, request, attachments: null);
        var address = $"{context.Request.PathBase}/{Path}/{Uri.EscapeDataString(batch.Id)}";
        return TypedResults.Accepted(address, new BatchIdBody(batch.Id));
    }

    private static async Task<RowSet> ParseRowsAsync(
        HttpRequest request,
        [Description("`list`, with a value on each line, `range` or `table`.")] string from,
        [Description("The variable's name or, for a table, the file's.")] string name
    )
    {
        var bytes = await JsonBodies.ReadLimitedAsync(
            request.AllowRows().Body,
            BatchRequest.MaxBytes,
            request.HttpContext.RequestAborted
        );
        return from switch
        {
            "list" => RowSources.OfLines(name, Encoding.UTF8.GetString(bytes)),
            "range" => RowSources.OfRange(name, Encoding.UTF8.GetString(bytes)),
            "table" => RowSources.OfTable(name, bytes),
            _ => throw new PortalException(Refusal.Malformed, "Give `from` as `list`, `range` or `table`."),
        };
    }

    private static async Task<BatchBody> ReadAsync(
        string id,
        ClaimsPrincipal user,
        BatchQueries queries,
        TimeProvider clock
    )
    {
        var progress = await queries.ReadAsync(user.ToCaller(), id);
        var failures = progress.NotSucceeded > 0 ? await queries.ReadFailuresAsync(user.ToCaller(), id) : [];
        return BatchBody.From(progress, failures, clock.GetUtcNow());
    }

    private static async Task<IEnumerable<BatchRowBody>> ReadRowsAsync(
        string id,
        ClaimsPrincipal user,
        BatchQueries queries,
        [Description("`unsettled`, or `failed` for all that settled without success.")] string? only,
        [Description("The number of the last row that was read before.")] int after = 0,
        int limit = BatchQueries.MaxRows
    )
    {
        var kind = only switch
        {
            null => RowKind.All,
            "unsettled" => RowKind.Unsettled,
            "failed" => RowKind.Failed,
            _ => throw new PortalException(Refusal.Malformed, "Give `only` as `unsettled` or `failed`."),
        };
        var rows = await queries.ReadRowsAsync(user.ToCaller(), id, new RowFilter(after, limit) { Kind = kind });
        return rows.Select(BatchRowBody.From);
    }

    private static Task<BatchSearchResult> SearchAsync(
        string id,
        string q,
        HttpContext context,
        BatchFiles files,
        bool regex = false,
        bool ignoreCase = false,
        [Description("The `after` of the answer before.")] int after = 0
    ) =>
        files.SearchAsync(
            context.User.ToCaller(),
            id,
            new SearchQuery(q) { Regex = regex, IgnoreCase = ignoreCase },
            after,
            context.RequestAborted
        );

    private static async Task ZipAsync(
        string id,
        [Description("A file, folder or pattern in a row's folder.")] string path,
        HttpContext context,
        BatchQueries queries,
        BatchFiles files
    )
    {
        await queries.OpenAsync(context.User.ToCaller(), id);
        BatchFiles.CheckPath(path);

        await files.WriteZipAsync(
            context.User.ToCaller(),
            id,
            path,
            context.Response.BeginZip(id),
            context.RequestAborted
        );
    }
}
