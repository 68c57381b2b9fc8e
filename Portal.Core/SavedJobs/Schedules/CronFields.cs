namespace Portal.Core.SavedJobs.Schedules;

/// <summary>A cron expression's fields, as they were written.</summary>
internal sealed record CronFields(string Second, string Minute, string Hour, string Day, string Month, string Weekday)
{
    public bool NamesBothDays => Day[0] is not ('*' or '?') && Weekday[0] is not ('*' or '?');

    public bool IsForEveryHour => IsAny(Hour) || Hour == "0-23";

    public static bool IsAny(string field) => field is "*" or "?" or "*/1";

    /// <summary>Null unless there are five or six.</summary>
    public static CronFields? Split(string expression) =>
        expression.ToUpperInvariant().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) switch
        {
            [var minute, var hour, var day, var month, var weekday] => new("0", minute, hour, day, month, weekday),
            [var second, var minute, var hour, var day, var month, var weekday] => new(
                second,
                minute,
                hour,
                day,
                month,
                weekday
            ),
            _ => null,
        };

    public override string ToString() => $"{Second} {Minute} {Hour} {Day} {Month} {Weekday}";
}
