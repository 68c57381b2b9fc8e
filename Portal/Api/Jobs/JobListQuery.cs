using System.Globalization;
using Microsoft.AspNetCore.Http.Extensions;
using Portal.Api.OpenApi;
using Portal.Core;
using Portal.Core.Dashboard;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;

namespace Portal.Api.Jobs;

/// <summary>The columns that the job list can be sorted by.</summary>
public enum JobColumn
{
    Submitted,
    Name,
    State,
    User,
    Cluster,
    Command,
    Wait,
    RunTime,
}

/// <summary>
/// The filters, order and page of the Jobs page, as given in its URL. The CSV export takes the same parameters.
/// </summary>
public sealed record JobListQuery
{
    private const int MaxPage = 1_000_000;

    public string? Text { get; init; }

    /// <summary>Genie's clients print links with it.</summary>
    public string? Id { get; init; }

    public IReadOnlyList<StateGroup> States { get; init; } = [];

    public string? User { get; init; }

    public IReadOnlyList<string> Tags { get; init; } = [];

    public string? Cluster { get; init; }

    public string? Command { get; init; }

    /// <summary>A job keeps the names that it was routed under, so only the id outlasts a rename.</summary>
    internal string? ClusterId { get; init; }

    internal string? CommandId { get; init; }

    internal JobOwnership? Show { get; init; }

    /// <summary>The name of a team that the job is shared with.</summary>
    internal string? Team { get; init; }

    /// <summary>Lists every attempt and every row, where the list otherwise has one line for them all.</summary>
    internal bool IsUnfolded { get; init; }

    /// <summary>A period that ends now. It takes precedence over <see cref="From"/>.</summary>
    public Period? Within { get; init; }

    public DateTimeOffset? From { get; init; }

    public DateTimeOffset? Before { get; init; }

    public JobColumn Sort { get; init; }

    public bool Descending { get; init; } = true;

    /// <summary>From 1.</summary>
    public int Page { get; init; } = 1;

    internal bool IsFiltered => (this with { Sort = default, Descending = true, Page = 1 }).ToQueryString().Length > 0;

    /// <summary>Describes the filters and the order that <see cref="Parse"/> reads.</summary>
    internal static QueryParameter[] Parameters =>
        [
            QueryParameter.Text("q", "Words, or their beginnings, from the job's name or id."),
            QueryParameter.List("state", "Any of these: waiting, running, succeeded, failed, killed."),
            .. QueryParameter.Patterns("id", "user", "cluster", "command"),
            QueryParameter.Text("clusterId", "The id of the job's cluster, whatever its name was then."),
            QueryParameter.Text("commandId", "The id of the job's command, whatever its name was then."),
            QueryParameter.Tags,
            .. SharingParameters,
            QueryParameter.Text("within", "Submitted in the last `1h`, `24h`, `7d` or `30d`."),
            .. QueryParameter.TimeRange("from", "before"),
            QueryParameter.Text(
                "sort",
                "One of submitted, name, state, user, cluster, command, wait and runtime, then `,asc` or `,desc`."
            ),
        ];

    /// <summary>Genie's search takes these too.</summary>
    internal static QueryParameter[] SharingParameters =>
        [
            QueryParameter.Text("show", "`mine`, or `shared` for other people's jobs that are shared with the caller."),
            QueryParameter.Text("team", "The name of a team that the job is shared with."),
        ];

    internal static JobOwnership? ParseShow(IQueryCollection query) =>
        query.Text("show") is { } name ? Choose("show", name, Names<JobOwnership>()) : null;

    internal static JobListQuery Parse(IQueryCollection query)
    {
        var sort = PageRequest.From(query, defaultSize: 1, "submitted,desc").SortBy(Names<JobColumn>())[0];
        return new JobListQuery
        {
            Text = query.Text("q"),
            Id = query.Text("id"),
            States = [.. query.Many("state").Select(name => Choose("state", name, Names<StateGroup>()))],
            User = query.Text("user"),
            Tags = query.Many("tag"),
            Cluster = query.Text("cluster"),
            Command = query.Text("command"),
            ClusterId = query.Text("clusterId"),
            CommandId = query.Text("commandId"),
            Show = ParseShow(query),
            Team = query.Text("team"),
            IsUnfolded = query.Text("each") == "true",
            Within = query.Text("within") is { } key
                ? Choose("within", key, Period.All.ToDictionary(period => period.Key))
                : null,
            From = query.Time("from"),
            Before = query.Time("before"),
            Sort = sort.Field,
            Descending = sort.Descending,
            Page = int.TryParse(query["page"], out var page) ? Math.Clamp(page, 1, MaxPage) : 1,
        };
    }

    /// <summary>Includes the leading question mark, and omits default values.</summary>
    internal string ToQueryString()
    {
        (string Name, string? Value)[] parameters =
        [
            ("q", Text),
            ("id", Id),
            ("state", string.Join(',', States.Order().Select(NameOf))),
            ("user", User),
            .. Tags.Select(tag => ("tag", (string?)tag)),
            ("cluster", Cluster),
            ("command", Command),
            ("clusterId", ClusterId),
            ("commandId", CommandId),
            ("show", Show is { } show ? NameOf(show) : null),
            ("team", Team),
            ("each", IsUnfolded ? "true" : null),
            ("within", Within?.Key),
            ("from", From?.ToUnixTimeMilliseconds().ToString(CultureInfo.InvariantCulture)),
            ("before", Before?.ToUnixTimeMilliseconds().ToString(CultureInfo.InvariantCulture)),
            (
                "sort",
                (Sort, Descending) == (JobColumn.Submitted, true) ? null : NameOf(Sort) + (Descending ? ",desc" : "")
            ),
            ("page", Page > 1 ? $"{Page}" : null),
        ];
        return new QueryBuilder(
            parameters
                .Where(parameter => !string.IsNullOrEmpty(parameter.Value))
                .Select(parameter => KeyValuePair.Create(parameter.Name, parameter.Value!))
        ).ToString();
    }

    internal JobFilter ToFilter(DateTimeOffset now) =>
        new()
        {
            Text = Text,
            Id = PatternOf(Id),
            States = States.Count > 0 ? States.States() : null,
            User = PatternOf(User),
            Tags = Tags,
            ClusterName = PatternOf(Cluster),
            CommandName = PatternOf(Command),
            ClusterId = ClusterId,
            CommandId = CommandId,
            Ownership = Show,
            Team = Team,
            IsFolded = !IsUnfolded && Id is null,
            Created = new TimeRange(now - Within?.Length ?? From, Before),
        };

    internal JobOrder ToOrder(DateTimeOffset now) =>
        Sort switch
        {
            JobColumn.Name => JobOrder.ByName(Descending),
            JobColumn.State => JobOrder.ByColumn(nameof(Job.State), Descending),
            JobColumn.User => JobOrder.ByColumn(nameof(Job.User), Descending),
            JobColumn.Cluster => JobOrder.ByColumn(nameof(Job.ClusterName), Descending),
            JobColumn.Command => JobOrder.ByColumn(nameof(Job.CommandName), Descending),
            JobColumn.Wait => JobOrder.ByWait(now, Descending),
            JobColumn.RunTime => JobOrder.ByRunTime(now, Descending),
            _ => JobOrder.ByArrival(Descending),
        };

    private static TextPattern? PatternOf(string? text) => text is null ? null : new(text);

    private static string NameOf<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();

    private static Dictionary<string, T> Names<T>()
        where T : struct, Enum => Enum.GetValues<T>().ToDictionary(NameOf, StringComparer.OrdinalIgnoreCase);

    private static T Choose<T>(string parameter, string name, Dictionary<string, T> choices) =>
        choices.TryGetValue(name, out var choice)
            ? choice
            : throw new PortalException(
                Refusal.Malformed,
                $"`{name}` is not a value of `{parameter}`: use one of {string.Join(", ", choices.Keys)}."
            );
}
