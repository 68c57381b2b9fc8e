using System.Globalization;
using Portal.Api.OpenApi;
using Portal.Core;
using Portal.Core.Usage;

namespace Portal.Api.Usage;

/// <summary>A report's request as a query string, which is the same for the page and the API.</summary>
internal static class UsageQueryString
{
    public const string DayFormat = "yyyy-MM-dd";
    public const string MonthFormat = "yyyy-MM";

    public static QueryParameter[] Parameters =>
        [
            QueryParameter.Text("month", "Such as `2026-03`, in UTC. With no range, it is the current month."),
            QueryParameter.Text("from", "The first day, such as `2026-03-01`, in UTC."),
            QueryParameter.Text("to", "The last day, which is included. Today, unless given."),
            QueryParameter.Text("by", "`user` (the default), `team`, `cluster`, `command` or `tag`."),
            QueryParameter.Text("team", "Only the jobs of this team."),
            QueryParameter.Text("user", "Only the jobs of this person."),
        ];

    public static string Name(this UsageGrouping grouping) => grouping.ToString().ToLowerInvariant();

    public static string Format(DateOnly day, string format = DayFormat) =>
        day.ToString(format, CultureInfo.InvariantCulture);

    public static DateOnly Today(TimeProvider clock) => DateOnly.FromDateTime(clock.GetUtcNow().UtcDateTime);

    public static UsageRequest Parse(IQueryCollection query, TimeProvider clock) =>
        ParseRange(query, Today(clock)) with
        {
            By = ParseGrouping(query.Text("by")),
            Team = query.Text("team"),
            User = query.Text("user"),
        };

    public static string ToQueryString(this UsageRequest request)
    {
        var parameters = new Dictionary<string, string?>
        {
            ["month"] = request.IsMonth ? Format(request.From, MonthFormat) : null,
            ["from"] = request.IsMonth ? null : Format(request.From),
            ["to"] = request.IsMonth ? null : Format(request.To),
            ["by"] = request.By.Name(),
            ["team"] = request.Team,
            ["user"] = request.User,
        };
        return QueryString.Create(parameters.Where(parameter => parameter.Value is not null)).ToString();
    }

    private static UsageRequest ParseRange(IQueryCollection query, DateOnly today)
    {
        var month = ParseDate(query, "month", MonthFormat, "a month: write it like 2026-03");
        var from = ParseDate(query, "from", DayFormat, "a day: write it like 2026-03-01");
        var to = ParseDate(query, "to", DayFormat, "a day: write it like 2026-03-31");
        if (from is null && to is null)
            return UsageRequest.MonthOf(month ?? today);
        if (month is not null)
            throw new PortalException(Refusal.Malformed, "Give either `month`, or `from` and `to`.");

        return from is { } first
            ? new UsageRequest(first, to ?? today)
            : throw new PortalException(Refusal.Malformed, "`to` needs a first day: give `from` too.");
    }

    private static DateOnly? ParseDate(IQueryCollection query, string name, string format, string expected)
    {
        if (query.Text(name) is not { } text)
            return null;

        return DateOnly.TryParseExact(text, format, CultureInfo.InvariantCulture, DateTimeStyles.None, out var day)
            ? day
            : throw new PortalException(
                Refusal.Malformed,
                $"`{name}` is {Wording.Quote(text)}, which is not {expected}."
            );
    }

    public static UsageGrouping ParseGrouping(string? text)
    {
        if (text is null)
            return UsageGrouping.User;

        var known = Enum.GetValues<UsageGrouping>().ToDictionary(Name, StringComparer.OrdinalIgnoreCase);
        return known.TryGetValue(text, out var grouping)
            ? grouping
            : throw new PortalException(
                Refusal.Malformed,
                $"Usage cannot be grouped by {Wording.Quote(text)}: use one of {string.Join(", ", known.Keys)}."
            );
    }
}
