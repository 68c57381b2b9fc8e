using Microsoft.AspNetCore.Http.HttpResults;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Usage;
using Portal.Http;

namespace Portal.Api.Usage;

internal static class UsageEndpoints
{
    public static void MapUsage(this IEndpointRouteBuilder routes)
    {
        routes
            .MapGet("/api/portal/usage", ReadAsync)
            .WithTags(ApiTags.MoreOnJobs)
            .WithSummary("Read what jobs used, by user, team, cluster, command or tag")
            .WithQuery(UsageQueryString.Parameters);
        routes
            .MapGet("/api/portal/usage.csv", DownloadAsync)
            .WithTags(ApiTags.MoreOnJobs)
            .WithSummary("Export what jobs used")
            .WithQuery(UsageQueryString.Parameters)
            .ProducesFile("text/csv");
    }

    private static Task<UsageReport> ReadAsync(HttpContext context, UsageQueries usage, TimeProvider clock) =>
        usage.ReadAsync(context.User.ToCaller(), UsageQueryString.Parse(context.Request.Query, clock));

    private static async Task<FileContentHttpResult> DownloadAsync(
        HttpContext context,
        UsageQueries usage,
        TimeProvider clock
    )
    {
        var request = UsageQueryString.Parse(context.Request.Query, clock);
        var report = await usage.ReadAsync(context.User.ToCaller(), request);

        // A file has no place to say that it leaves jobs out.
        if (!report.Complete)
        {
            throw new PortalException(
                Refusal.Unavailable,
                "Earlier jobs are still being counted, so the file would be incomplete. Try again in a few minutes."
            );
        }

        var range = $"{UsageQueryString.Format(request.From)}-to-{UsageQueryString.Format(request.To)}";
        return TypedResults.File(
            UsageCsv.Write(report, request.By),
            "text/csv; charset=utf-8",
            $"usage-by-{request.By.Name()}-{range}.csv"
        );
    }
}
