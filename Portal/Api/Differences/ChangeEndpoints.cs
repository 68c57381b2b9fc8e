using System.ComponentModel;
using System.Security.Claims;
using Portal.Api.Sequences;
using Portal.Auth;
using Portal.Core.Differences;
using Portal.Core.Jobs;
using Portal.Http;

namespace Portal.Api.Differences;

/// <param name="RunSeconds">Null if it did not start.</param>
/// <param name="PeakMemoryBytes">Null if it was not measured.</param>
internal sealed record ComparedJobBody(string Id, string State, double? RunSeconds, long? PeakMemoryBytes)
{
    public static ComparedJobBody From(Job job, DateTimeOffset now) =>
        new(
            job.Id,
            JobMentionBody.NameOf(job.State),
            job.Started is null ? null : job.RunTime(now).TotalSeconds,
            job.PeakMemoryBytes
        );
}

internal sealed record ChangesBody(
    ComparedJobBody Before,
    ComparedJobBody After,
    IReadOnlyList<TextDifference> Changes
);

internal static class ChangeEndpoints
{
    public static void MapChanges(this IEndpointRouteBuilder routes) =>
        routes
            .MapGet("/api/portal/jobs/{id}/changes", CompareAsync)
            .WithTags(ApiTags.MoreOnJobs)
            .WithSummary("Read what a job was given that another was not");

    private static async Task<ChangesBody> CompareAsync(
        string id,
        [Description("The other job's id. If left out, the last success of the same saved job.")] string? since,
        ClaimsPrincipal user,
        JobComparer comparer,
        TimeProvider clock
    )
    {
        var (before, after, differences) = await comparer.CompareAsync(user.ToCaller(), since, id);
        var now = clock.GetUtcNow();
        return new ChangesBody(ComparedJobBody.From(before, now), ComparedJobBody.From(after, now), differences);
    }
}
