namespace Portal.Core.SavedJobs.Schedules;

/// <param name="Times">In UTC.</param>
internal sealed record SchedulePreview(string Words, IReadOnlyList<DateTimeOffset> Times)
{
    public const int DefaultCount = 5;
    public const int MaxCount = 1000;

    /// <exception cref="PortalException">Names each field that is at fault.</exception>
    public static SchedulePreview Of(string cron, string zone, DateTimeOffset from, int count = DefaultCount)
    {
        var problems = new Problems();
        if (count is < 1 or > MaxCount)
            problems.Add("count", $"`count` is {count}: give 1 to {MaxCount:N0}.");

        if (from.Year is < 1970 or > 2400)
            problems.Add("from", "`from` must lie between the years 1970 and 2400.");
        else
            Timetable.Check(cron, zone, "", from, problems);

        problems.ThrowIfAny();
        var timetable = Timetable.Parse(cron, zone);
        return new SchedulePreview(timetable.Words, [.. timetable.After(from).Take(count)]);
    }
}
