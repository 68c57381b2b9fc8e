using System.ComponentModel;
using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core.Jobs;
using Portal.Core.Scheduling;
using Portal.Core.Sequencing;
using Portal.Http;

namespace Portal.Api.Sequences;

/// <param name="Jobs">The ids of the new attempts, each after those that it waits for.</param>
/// <param name="Left">How many skipped jobs belong to others, and so stay as they are.</param>
internal sealed record ResumedBody(IReadOnlyList<string> Jobs, int Left);

internal sealed record KilledBody(IReadOnlyList<string> Jobs);

/// <summary>A job's attempts, its waits and its place in the queue.</summary>
internal static class SequenceEndpoints
{
    public const string Path = "api/portal/jobs";

    public static void MapSequences(this IEndpointRouteBuilder routes)
    {
        var jobs = routes.MapGroup($"/{Path}").WithTags(ApiTags.MoreOnJobs);
        jobs.MapGet("{id}", ReadAsync).WithSummary("Read a job in Portal's own terms, with its attempts and warnings");

        jobs.MapPost("{id}/retry", (string id, ClaimsPrincipal user, AttemptControl attempts) =>
                Answers.DoneAsync(attempts.RetryNowAsync(user.ToCaller(), id))
            )
            .WithSummary("Start a job's next attempt without its delay");

        jobs.MapDelete("{id}/retry", (string id, ClaimsPrincipal user, AttemptControl attempts) =>
                Answers.DoneAsync(attempts.StopRetryingAsync(user.ToCaller(), id))
            )
            .WithSummary("Stop retrying a job")
            .WithDescription("An attempt that has begun goes on, and is the last.");

        jobs.MapPost("{id}/resume", ResumeAsync)
            .WithSummary("Run a failed job again, and all that were skipped after it")
            .WithDescription("Each gets a further attempt. For a skipped job it starts at those that failed.");

        jobs.MapPost("{id}/front", MoveAsync).WithSummary("Move a waiting job to the front of its owner's");

        routes
            .MapDelete($"/{Path}", async (HttpRequest request, ClaimsPrincipal user, JobKiller killer) =>
                TypedResults.Accepted(
                    (string?)null,
                    new KilledBody(await killer.KillTaggedAsync(user.ToCaller(), request.Query.Many("tag")))
                )
            )
            .WithTags(ApiTags.MoreOnJobs)
            .WithSummary("Kill the unfinished jobs that have some tags")
            .WithDescription("The caller's own or, for an admin, everybody's.")
            .WithQuery(QueryParameter.Tags);
    }

    private static async Task<JobViewBody> ReadAsync(
        string id,
        ClaimsPrincipal user,
        JobQueries jobs,
        SequenceQueries sequences,
        Scheduler scheduler,
        MemoryWarnings memory,
        TimeProvider clock
    )
    {
        var job = await jobs.OpenWithDetailsAsync(user.ToCaller(), id);
        var relations = await sequences.ReadAsync(user.ToCaller(), id);
        return JobViewBody.From(
            job,
            relations,
            current => scheduler.Explain(current)?.Reason,
            memory.Of(job),
            clock.GetUtcNow()
        );
    }

    private static async Task<Accepted<ResumedBody>> ResumeAsync(string id, ClaimsPrincipal user, JobResumer resumer)
    {
        var resumed = await resumer.RunAgainFromAsync(user.ToCaller(), id);
        return TypedResults.Accepted(
            (string?)null,
            new ResumedBody([.. resumed.Started.Select(job => job.Id)], resumed.Left)
        );
    }

    private static Task<NoContent> MoveAsync(
        string id,
        ClaimsPrincipal user,
        QueueOrder order,
        [Description("For an admin: to the front of everybody's.")] bool ofAll = false
    ) => Answers.DoneAsync(order.MoveToFrontAsync(user.ToCaller(), id, ofAll));
}
