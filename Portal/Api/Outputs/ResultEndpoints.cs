using System.Globalization;
using System.Security.Claims;
using System.Text;
using Microsoft.AspNetCore.Http.HttpResults;
using Portal.Api.Jobs;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core.Outputs;
using Portal.Core.Outputs.Results;

namespace Portal.Api.Outputs;

internal sealed record EngineLinksBody(IReadOnlyList<EngineLink> Links);

/// <summary>What a job's command says that its output holds.</summary>
internal static class ResultEndpoints
{
    public static void MapResults(this RouteGroupBuilder job)
    {
        job.MapGet("result", (string id, HttpContext context, ResultQueries results, long from = 0, int count = 100) =>
                results.ReadPageAsync(context.User.ToCaller(), id, from, count, context.RequestAborted)
            )
            .WithSummary("Read some rows of a job's result");
        job.MapGet("result.csv", DownloadAsync)
            .WithSummary("Download a job's result for a spreadsheet")
            .ProducesFile("text/csv");
        job.MapGet("links", async (string id, ClaimsPrincipal user, EngineLinks links) =>
                new EngineLinksBody(await links.FindAsync(user.ToCaller(), id))
            )
            .WithSummary("List the engine's ids and pages that a job's logs name");
    }

    private static async Task<PushStreamHttpResult> DownloadAsync(string id, HttpContext context, ResultQueries results)
    {
        var result = await results.OpenAsync(context.User.ToCaller(), id, context.RequestAborted);
        context.Response.RegisterForDispose(result);
        var name = string.Concat(
            result.Job.Name.Select(character => character is '/' or '\\' || char.IsControl(character) ? '_' : character)
        );
        var mark = result.Job.State == Core.Jobs.JobState.Succeeded ? "" : " (incomplete)";
        return TypedResults.Stream(
            body => WriteAsync(result, body, context.RequestAborted),
            "text/csv; charset=utf-8",
            $"{name}{mark}.csv"
        );
    }

    private static async Task WriteAsync(JobResult result, Stream body, CancellationToken cancellation)
    {
        // Without the byte-order mark, Excel takes the file for the local code page.
        await using var writer = new StreamWriter(
            body,
            new UTF8Encoding(encoderShouldEmitUTF8Identifier: true),
            1 << 16
        );
        foreach (var row in result.Table.Rows(result.File, 0).Prepend([.. result.Table.Header]))
            await writer.WriteAsync($"{string.Join(',', row.Select(CellOf))}\r\n".AsMemory(), cancellation);
    }

    /// <summary>A negative number starts as a formula does, and must stay a number.</summary>
    private static string CellOf(string text) =>
        double.TryParse(
            text,
            NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent,
            CultureInfo.InvariantCulture,
            out var number
        ) && double.IsFinite(number)
            ? text
            : JobExport.Cell(text);
}
