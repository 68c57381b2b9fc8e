using System.Security.Claims;
using Portal.Auth;
using Portal.Core.Jobs;
using Portal.Core.Registry;
using Portal.Core.Scheduling;

namespace Portal.Api.Jobs;

internal static class JobEndpoints
{
    public const string Collection = "jobs";

    public static void MapJobs(this IEndpointRouteBuilder genie)
    {
        var jobs = genie.MapGroup(Collection);
        jobs.MapPost("", JobSubmission.SubmitAsync);
        jobs.MapGet("", SearchAsync);
        jobs.MapGet("{id}/status", async (string id, ClaimsPrincipal user, JobQueries queries) =>
            new JobStatusBody((await queries.GetAsync(user.ToCaller(), id)).State.ToGenie()));
        jobs.MapDelete("{id}", async (string id, ClaimsPrincipal user, JobKiller killer) =>
        {
            await killer.KillAsync(user.ToCaller(), id);
            return TypedResults.Accepted((string?)null);
        });

        jobs.MapGet("{id}", async (string id, HttpRequest request, Scheduler scheduler, TimeProvider clock) =>
        {
            var job = await OpenAsync(request, id);
            return Hal.Ok(new JobBody(job, scheduler.Explain(job), clock.GetUtcNow(), request.Url(Collection, id)));
        });
        jobs.MapGet("{id}/request", async (string id, HttpRequest request) =>
        {
            var job = await OpenAsync(request, id);
            return Hal.Ok(JobRequestBody.From(job.Details.Request, job.Created, PartLinks(request, id, "request")));
        });
        jobs.MapGet("{id}/execution", async (string id, HttpRequest request) =>
            Hal.Ok(new JobExecutionBody(await OpenAsync(request, id), PartLinks(request, id, "execution"))));
    }

    private static Task<Job> OpenAsync(HttpRequest request, string id) =>
        request.HttpContext.RequestServices.GetRequiredService<JobQueries>().OpenWithDetailsAsync(request.HttpContext.User.ToCaller(), id);

    /// <summary>The links of one part of a job: to itself, to the job, and to the job's other parts.</summary>
    private static Dictionary<string, Link> PartLinks(HttpRequest request, string id, string part)
    {
        var links = Hal.Links(request.Url(Collection, id), "output", "status", "request", "execution", "metadata");
        (links["job"], links["self"]) = (links["self"], links[part]);
        links.Remove(part);
        return links;
    }

    private static async Task<IResult> SearchAsync(HttpRequest request, ClaimsPrincipal user, JobSearch search, TimeProvider clock)
    {
        string? Text(string name) => DefinitionRules.NullIfBlank(request.Query[name].FirstOrDefault());
        string[] Many(string name) => DefinitionRules.TidySet(request.Query[name].SelectMany(value => value!.Split(',')));

        var filter = new JobFilter
        {
            Id = Text("id"),
            Name = Text("name"),
            User = Text("user"),
            States = Many("status") is [_, ..] statuses ? [.. statuses.SelectMany(GenieStatuses.StatesOf)] : null,
            Tags = Many("tag"),
        };
        var page = PageRequest.From(request.Query, defaultSize: 10, "created,desc");
        var found = await search.SearchAsync(user.ToCaller(), filter, page.Skip, page.Size);
        var results = found.Jobs.Select(job => new JobSearchResultBody(job, clock.GetUtcNow(), Hal.Links(request.Url(Collection, job.Id))));
        return Hal.Ok(new PageBody<JobSearchResultBody>(request, page, "jobSearchResultList", [.. results], found.Total));
    }
}
