using Cronos;

namespace Portal.Core.SavedJobs.Schedules;

/// <summary>The times of a cron expression in a zone.</summary>
internal sealed class Timetable
{
    private const string Form =
        "Write five fields, such as `30 2 * * *` for 02:30 each day, or six that start with seconds.";

    private static readonly Dictionary<string, string> Macros = new(StringComparer.OrdinalIgnoreCase)
    {
        ["@hourly"] = "0 * * * *",
        ["@daily"] = "0 0 * * *",
        ["@midnight"] = "0 0 * * *",
        ["@weekly"] = "0 0 * * 0",
        ["@monthly"] = "0 0 1 * *",
        ["@yearly"] = "0 0 1 1 *",
        ["@annually"] = "0 0 1 1 *",
    };

    private readonly CronFields _fields;
    private readonly CronExpression[] _expressions;

    private Timetable(CronFields fields, TimeZoneInfo zone)
    {
        _fields = fields;
        Zone = zone;

        // As in cron, a day of the month and a day of the week each count by themselves. Cronos would ask for both.
        CronFields[] parts = fields.NamesBothDays
            ? [fields with { Weekday = "*" }, fields with { Day = "*" }]
            : [fields];
        _expressions = [.. parts.Select(part => CronExpression.Parse(part.ToString(), CronFormat.IncludeSeconds))];
    }

    public TimeZoneInfo Zone { get; }

    /// <summary>Such as "At 02:30 every day (Europe/Vienna)".</summary>
    public string Words => $"{CronWords.Of(_fields)} ({Zone.Id})";

    /// <param name="path">What goes before <c>cron</c> and <c>zone</c> to name their fields.</param>
    /// <exception cref="PortalException">Names the field that cannot be read.</exception>
    public static Timetable Parse(string cron, string zone, string path = "")
    {
        var problems = new Problems();
        var timetable = TryParse(cron, zone, path, problems);
        problems.ThrowIfAny();
        return timetable!;
    }

    public static void Check(string cron, string zone, string path, DateTimeOffset now, Problems problems)
    {
        if (TryParse(cron, zone, path, problems) is { } timetable && timetable.NextAfter(now) is null)
        {
            problems.Add(
                $"{path}cron",
                $"{Wording.Quote(cron)} never fires, since there is no such day: check its day and month."
            );
        }
    }

    /// <summary>
    /// A local time that daylight saving skips comes right after the gap, and one that it repeats comes once. Only an
    /// expression for every hour goes on through both passes, so that it leaves no hour out.
    /// </summary>
    public DateTimeOffset? NextAfter(DateTimeOffset time)
    {
        var next = (DateTimeOffset?)time;
        do
        {
            var from = next.Value;
            next = _expressions.Min(expression => expression.GetNextOccurrence(from, Zone));
        } while (next is { } found && !_fields.IsForEveryHour && IsSecondPass(found));

        return next?.ToUniversalTime();
    }

    public IEnumerable<DateTimeOffset> After(DateTimeOffset time)
    {
        for (var next = NextAfter(time); next is { } found; next = NextAfter(found))
            yield return found;
    }

    /// <summary>Both ends are included.</summary>
    public IEnumerable<DateTimeOffset> Between(DateTimeOffset first, DateTimeOffset last) =>
        After(first.AddMilliseconds(-1)).TakeWhile(time => time <= last);

    /// <summary>The last few of <see cref="Between"/>. It looks back only as far as it must, however long the range is.</summary>
    public List<DateTimeOffset> LastBetween(DateTimeOffset first, DateTimeOffset last, int count)
    {
        for (var span = TimeSpan.FromHours(1); ; span *= 2)
        {
            var isWhole = last - first <= span;
            var times = Between(isWhole ? first : last - span, last).TakeLast(count).ToList();
            if (isWhole || times.Count == count)
                return times;
        }
    }

    private static Timetable? TryParse(string cron, string zoneId, string path, Problems problems)
    {
        var zone = Zones.Find(zoneId);
        if (zone is null)
            problems.Add($"{path}zone", Zones.NoSuchZone(zoneId));

        var fields = cron.Length <= Limits.Name ? CronFields.Split(Macros.GetValueOrDefault(cron.Trim(), cron)) : null;
        try
        {
            var timetable = fields is null ? null : new Timetable(fields, zone ?? TimeZoneInfo.Utc);
            if (timetable is null)
                problems.Add($"{path}cron", $"{Wording.Quote(cron)} is no cron expression. {Form}");

            return zone is null ? null : timetable;
        }
        catch (Exception error) when (error is FormatException or MissingSeedException)
        {
            var cause = error is CronFormatException ? $"{error.Message.Split("format. ")[^1]} " : "";
            problems.Add($"{path}cron", $"{Wording.Quote(cron)} is no cron expression. {cause}{Form}");
            return null;
        }
    }

    private bool IsSecondPass(DateTimeOffset time) =>
        Zone.IsAmbiguousTime(time) && Zone.GetUtcOffset(time) == Zone.GetAmbiguousTimeOffsets(time).Min();
}
