namespace Portal.Core.Usage;

internal enum UsageGrouping
{
    User,
    Team,
    Cluster,
    Command,
    Tag,
}

/// <summary>What a report is to cover. Days are in UTC, and both ends are included.</summary>
internal sealed record UsageRequest(DateOnly From, DateOnly To)
{
    public UsageGrouping By { get; init; }

    /// <summary>Only the jobs that were counted for the team of this name.</summary>
    public string? Team { get; init; }

    /// <summary>Only the jobs of the person of this name.</summary>
    public string? User { get; init; }

    public bool IsMonth => From.Day == 1 && To == EndOfMonth(From);

    public static UsageRequest MonthOf(DateOnly day) => new(new DateOnly(day.Year, day.Month, 1), EndOfMonth(day));

    private static DateOnly EndOfMonth(DateOnly day) =>
        new(day.Year, day.Month, DateTime.DaysInMonth(day.Year, day.Month));
}
