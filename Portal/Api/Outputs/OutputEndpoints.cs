using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Outputs;
using Portal.Http;

namespace Portal.Api.Outputs;

internal static class OutputEndpoints
{
    public static IEndpointRouteBuilder MapOutputs(this IEndpointRouteBuilder routes)
    {
        var output = routes.MapGroup("/api/v3/jobs/{id}/output").WithTags(ApiTags.Jobs);
        output
            .MapGet("{**path}", OutputAsync)
            .WithSummary("List a folder of a job, or download a file")
            .WithDescription(
                "A folder is listed as shown. A file is sent as it is, and takes a `Range`: "
                    + "206 for a part, and 416 when the range starts past its end."
            )
            .Produces<DirectoryBody>();
        output
            .MapMethods("{**path}", [HttpMethods.Head], OutputAsync)
            .WithSummary("Read the size and type of a job's file");

        var job = routes.MapGroup("/api/portal/jobs/{id}").WithTags(ApiTags.MoreOnJobs);
        job.MapGet("search", SearchAsync).WithSummary("Search a job's file");
        job.MapGet("lines", LocateAsync).WithSummary("Find a line's offset, or an offset's line");
        job.MapGet("bytes", SliceAsync).WithSummary("Read a part of a job's file").ProducesFile(OutputMediaTypes.Bytes);
        job.MapPreviews();
        job.MapResults();
        routes.MapGenieOutputLinks();
        return routes;
    }

    private static async Task<IResult> OutputAsync(string id, string? path, HttpContext context, JobFiles files)
    {
        var file = await files.ResolveAsync(context.User.ToCaller(), id, path ?? "");
        if (await file.ListAsync() is not { } entries)
            return new FileDownload(file);

        var request = context.Request;
        var root = $"{request.Scheme}://{request.Host}{request.PathBase}/";
        var listing = await DirectoryBody.OfAsync(root, file, entries);
        context.Response.Headers.Vary = "Accept";
        return request.Headers.Accept.ToString().Contains("text/html", StringComparison.OrdinalIgnoreCase)
            ? new RazorComponentResult<DirectoryListing>(
                new
                {
                    Root = root,
                    JobId = file.Job.Id,
                    Folder = file.Path,
                    Listing = listing,
                }
            )
            : TypedResults.Ok(listing);
    }

    private static async Task<IResult> SliceAsync(
        string id,
        long? from,
        int count,
        ClaimsPrincipal user,
        JobFiles files,
        string path = JobDirectories.Stdout
    ) => new FileSlice(await files.ResolveAsync(user.ToCaller(), id, path), from, count);

    private static Task<SearchResult> SearchAsync(
        [AsParameters] SearchParameters parameters,
        string id,
        ClaimsPrincipal user,
        LogQueries logs,
        CancellationToken cancellation
    )
    {
        var query = new SearchQuery(parameters.Q ?? "")
        {
            Regex = parameters.Regex,
            IgnoreCase = parameters.IgnoreCase,
            From = parameters.From,
            To = parameters.To,
            Limit = parameters.Limit,
            Last = parameters.Last,
        };
        return logs.SearchAsync(user.ToCaller(), id, parameters.Path, query, cancellation);
    }

    private static Task<LinePosition> LocateAsync(
        string id,
        long? line,
        long? offset,
        HttpContext context,
        LogQueries logs,
        string path = JobDirectories.Stdout
    ) =>
        (line, offset) switch
        {
            ({ } number, null) => logs.LocateLineAsync(
                context.User.ToCaller(),
                id,
                path,
                number,
                context.RequestAborted
            ),
            (null, { } position) => logs.LocateOffsetAsync(
                context.User.ToCaller(),
                id,
                path,
                position,
                context.RequestAborted
            ),
            _ => throw new PortalException(Refusal.Malformed, "Give either line or offset."),
        };

    private sealed record SearchParameters(
        string? Q,
        string Path = JobDirectories.Stdout,
        bool Regex = false,
        bool IgnoreCase = false,
        long From = 0,
        long To = long.MaxValue,
        int Limit = SearchQuery.DefaultLimit,
        bool Last = false
    );
}
