using System.Linq.Expressions;
using System.Security.Claims;
using Microsoft.Extensions.Options;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;

namespace Portal.Api.Jobs;

/// <summary><c>GET /api/v3/jobs</c>.</summary>
internal static class JobSearchEndpoint
{
    private const int DefaultSize = 10;
    private const string DefaultSort = "created,desc";

    private static readonly List<JobState> InitStates = [.. GenieStatuses.StatesOf(nameof(GenieStatus.Init))];
    private static readonly List<JobState> RunningStates = [.. GenieStatuses.StatesOf(nameof(GenieStatus.Running))];
    private static readonly List<JobState> FailedStates = [.. GenieStatuses.StatesOf(nameof(GenieStatus.Failed))];

    public static void MapJobSearch(this RouteGroupBuilder jobs) =>
        jobs.MapGet("", SearchAsync)
            .WithSummary("Search jobs")
            .WithDescription("The list is at `_embedded.jobSearchResultList`. An empty page has no `_embedded`.")
            .WithQuery([
                .. QueryParameter.Patterns("id", "name", "user", "clusterName", "commandName"),
                .. QueryParameter.Patterns("grouping", "groupingInstance"),
                QueryParameter.Text("clusterId", "The exact id."),
                QueryParameter.Text("commandId", "The exact id."),
                QueryParameter.Statuses("INIT, RUNNING, SUCCEEDED, FAILED, KILLED, INVALID"),
                QueryParameter.Tags,
                .. JobListQuery.SharingParameters,
                .. QueryParameter.TimeRange("minStarted", "maxStarted"),
                .. QueryParameter.TimeRange("minFinished", "maxFinished"),
                .. QueryParameter.Paging(DefaultSize, DefaultSort),
            ]);

    private static async Task<HalResult<PageBody<JobSearchResultBody>>> SearchAsync(
        HttpRequest request,
        ClaimsPrincipal user,
        JobSearch search,
        IOptions<AccessOptions> access,
        TimeProvider clock
    )
    {
        var now = clock.GetUtcNow();
        var sortFields = SortFields(now, user.ToCaller().ReadableJobs(access.Value));
        var page = PageRequest.From(request.Query, DefaultSize, DefaultSort);
        var order = new JobOrder([
            .. page.SortBy(sortFields).Select(term => new SortKey(term.Field, term.Descending)),
            new(job => job.Id, Descending: false),
        ])
        {
            HasIndex = page.Sort is [{ Field: "created" }, ..],
        };

        var found = await search.SearchAsync(
            user.ToCaller(),
            FilterOf(request.Query),
            order,
            new JobSlice(page.Skip, page.Size)
        );
        var results = found.Jobs.Select(job => new JobSearchResultBody(
            job,
            now,
            Hal.Links(request.Url(JobEndpoints.Collection, job.Id))
        ));
        return Hal.Ok(
            new PageBody<JobSearchResultBody>(request, page, "jobSearchResultList", [.. results], found.Total)
        );
    }

    private static JobFilter FilterOf(IQueryCollection query) =>
        new()
        {
            Id = query.Pattern("id"),
            Name = query.Pattern("name"),
            User = query.Pattern("user"),
            ClusterName = query.Pattern("clusterName"),
            CommandName = query.Pattern("commandName"),
            Grouping = query.Pattern("grouping"),
            GroupingInstance = query.Pattern("groupingInstance"),
            ClusterId = query.Text("clusterId"),
            CommandId = query.Text("commandId"),
            States = query.Many("status") is [_, ..] statuses
                ? [.. statuses.SelectMany(status => GenieStatuses.StatesOf(status.Trim()))]
                : null,
            Tags = query.Many("tag"),
            Ownership = JobListQuery.ParseShow(query),
            Team = query.Text("team"),
            Started = new TimeRange(query.Time("minStarted"), query.Time("maxStarted")),
            Finished = new TimeRange(query.Time("minFinished"), query.Time("maxFinished")),
        };

    private static Dictionary<string, Expression<Func<Job, object?>>> SortFields(
        DateTimeOffset now,
        JobScope readable
    ) =>
        new()
        {
            ["id"] = job => job.Id,
            ["name"] = job => job.Name,
            ["user"] = job => job.User,
            ["version"] = job => job.Version,

            // Sorts by the status that the client sees, not by Portal's own finer states.
            ["status"] = job =>
                InitStates.Contains(job.State) ? nameof(GenieStatus.Init)
                : RunningStates.Contains(job.State) ? nameof(GenieStatus.Running)
                : FailedStates.Contains(job.State) ? nameof(GenieStatus.Failed)
                : job.State.ToString(),
            ["statusMsg"] = readable.MessageSortKey(),
            ["created"] = job => job.Created,
            ["updated"] = job => job.Updated,
            ["started"] = job => job.Started,
            ["finished"] = job => job.Finished,
            ["runtime"] = JobOrder.RunTime(now),
            ["clusterName"] = job => job.ClusterName,
            ["commandName"] = job => job.CommandName,
            ["grouping"] = job => job.Grouping,
            ["groupingInstance"] = job => job.GroupingInstance,
        };
}
