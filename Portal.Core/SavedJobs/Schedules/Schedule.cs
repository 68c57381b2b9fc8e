namespace Portal.Core.SavedJobs.Schedules;

/// <summary>When a saved job starts by itself. It is stored, so the names of its properties stay.</summary>
internal sealed record Schedule
{
    public const string Field = "schedule";

    public const string Skip = "skip";
    public const string Queue = "queue";
    public const string Allow = "allow";

    public const string Latest = "latest";
    public const string All = "all";
    public const string None = "none";

    public static IReadOnlyList<string> OverlapRules { get; } = [Skip, Queue, Allow];

    public static IReadOnlyList<string> MissedRules { get; } = [Latest, All, None];

    public string Cron { get; init; } = "";

    public string Zone { get; init; } = "UTC";

    /// <summary>What becomes of an occurrence while an earlier run has not ended.</summary>
    public string Overlap { get; init; } = Skip;

    /// <summary>Which of the occurrences run that came while no server was there to start them.</summary>
    public string Missed { get; init; } = Latest;

    /// <exception cref="PortalException">The expression or the zone cannot be read.</exception>
    public Timetable ToTimetable() => Timetable.Parse(Cron, Zone, $"{Field}.");

    public void Check(Problems problems, DateTimeOffset now)
    {
        Timetable.Check(Cron, Zone, $"{Field}.", now, problems);
        CheckRule("overlap", Overlap, OverlapRules);
        CheckRule("missed", Missed, MissedRules);

        void CheckRule(string part, string rule, IReadOnlyList<string> rules)
        {
            if (!rules.Contains(rule))
            {
                problems.Add(
                    $"{Field}.{part}",
                    $"`{part}` is {Wording.Quote(rule)}: give one of {Wording.Values(rules)}."
                );
            }
        }
    }
}
