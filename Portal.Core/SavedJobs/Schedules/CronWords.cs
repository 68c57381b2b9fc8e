using System.Globalization;

namespace Portal.Core.SavedJobs.Schedules;

/// <summary>Reads a valid cron expression back in words. A part that it has no words for stays as it was written.</summary>
internal static class CronWords
{
    private const int MaxClockTimes = 6;

    private static readonly Dictionary<string, int> Periods = new()
    {
        ["second"] = 60,
        ["minute"] = 60,
        ["hour"] = 24,
    };

    private static readonly string[] Weekdays = CultureInfo.InvariantCulture.DateTimeFormat.DayNames;
    private static readonly string[] Months = ["", .. CultureInfo.InvariantCulture.DateTimeFormat.MonthNames[..12]];

    public static string Of(CronFields cron)
    {
        var clock = ClockTimes(cron);
        var time = clock is null ? Intervals(cron) : $"at {clock}";
        var days = Days(cron) ?? (clock is null ? null : "every day");
        var months = CronFields.IsAny(cron.Month)
            ? null
            : Describe(cron.Month, "month", "in", value => NameIn(Months, value));
        var words = string.Join(' ', new[] { time, days, months }.OfType<string>());
        return char.ToUpperInvariant(words[0]) + words[1..];
    }

    /// <summary>Such as "02:30 and 14:30". Null unless there are only a few.</summary>
    private static string? ClockTimes(CronFields cron)
    {
        if (
            NumbersIn(cron.Hour) is not { } hours
            || NumbersIn(cron.Minute) is not { } minutes
            || NumbersIn(cron.Second) is not [var second]
        )
        {
            return null;
        }

        var seconds = second == 0 ? "" : $":{second:00}";
        string[] times = [.. hours.SelectMany(hour => minutes.Select(minute => $"{hour:00}:{minute:00}{seconds}"))];
        return times.Length <= MaxClockTimes ? Wording.List(times) : null;
    }

    private static string Intervals(CronFields cron)
    {
        (string Field, string Unit)[] fields = [(cron.Second, "second"), (cron.Minute, "minute"), (cron.Hour, "hour")];
        var parts = new List<string>();
        var repeats = false;
        foreach (var (field, unit) in fields)
        {
            var isImplied = CronFields.IsAny(field)
                ? repeats
                : field is "0" or "00" && parts.Count == 0 && unit != "hour";
            if (!isImplied)
            {
                parts.Add(
                    Describe(field, unit, unit == "hour" && parts.Count > 0 ? "in hour" : $"at {unit}", value => value)
                );
            }

            repeats = field.StartsWith('*') || field == "?";
        }

        return string.Join(", ", parts);
    }

    private static string? Days(CronFields cron)
    {
        var ofMonth = cron.Day switch
        {
            _ when CronFields.IsAny(cron.Day) => null,
            "L" => "on the last day of the month",
            _ => $"{Describe(cron.Day, "day", "on day", value => value)} of the month",
        };
        var ofWeek = CronFields.IsAny(cron.Weekday) ? null : Describe(cron.Weekday, "day", "on", Weekday);
        return ofMonth is null || ofWeek is null
            ? ofMonth ?? ofWeek
            : $"{ofMonth}{(cron.NamesBothDays ? " and also" : ", if it is")} {ofWeek}";
    }

    private static string Weekday(string value) =>
        value switch
        {
            [.. var day, '#', >= '1' and <= '5' and var nth] =>
                $"the month's {Wording.Ordinal(nth - '1')} {Weekday(day)}",
            [_, .., 'L'] => $"the month's last {Weekday(value[..^1])}",
            _ => NameIn(Weekdays, value == "7" ? "0" : value),
        };

    private static string Describe(string field, string unit, string lead, Func<string, string> name)
    {
        if (CronFields.IsAny(field))
            return $"every {unit}";

        // A step starts anew each hour or day, so `*/45` is not every 45 minutes.
        if (
            field.Split('/') is ["*", var text]
            && Periods.TryGetValue(unit, out var period)
            && int.TryParse(text, CultureInfo.InvariantCulture, out var size)
            && period % size != 0
        )
        {
            field = string.Join(',', Enumerable.Range(0, period).Where(value => value % size == 0));
        }

        if (!field.Contains(',') && field.Split('/') is [var range, var step])
            return range == "*" ? $"every {step} {unit}s" : $"every {step} {unit}s from {Range(range)}";

        return $"{lead} {Wording.List([.. field.Split(',').Select(item => item.Contains('/') ? item : Range(item))])}";

        string Range(string item) =>
            item.Split('-') is [not "L" and var first, var last] ? $"{name(first)} to {name(last)}" : name(item);
    }

    private static string NameIn(string[] names, string value) =>
        int.TryParse(value, CultureInfo.InvariantCulture, out var number)
            ? names.ElementAtOrDefault(number) ?? value
            : Array.Find(names, name => name.StartsWith(value, StringComparison.OrdinalIgnoreCase)) ?? value;

    private static int[]? NumbersIn(string field) =>
        field.All(character => char.IsAsciiDigit(character) || character == ',')
            ? [.. field.Split(',').Select(item => int.Parse(item, CultureInfo.InvariantCulture)).Distinct().Order()]
            : null;
}
