using System.Globalization;
using System.Text.RegularExpressions;

namespace Portal.Components.SavedJobs.Editor;

/// <summary>Common schedules, as cron expressions that lack only a time of day.</summary>
internal static partial class SchedulePresets
{
    public const string None = "";
    public const string Custom = "custom";
    public const string Hourly = "hourly";

    /// <summary>By the last three fields.</summary>
    public static IReadOnlyList<(string Days, string Label)> Daily { get; } =
    [
        ("* * *", "Every day"),
        ("* * 1-5", "Monday to Friday"),
        ("* * 1", "Every Monday"),
        ("1 * *", "On the first of the month"),
    ];

    /// <returns>With no time, unless the preset is one of <see cref="Daily"/>.</returns>
    public static (string Preset, TimeOnly? Time) Read(string cron)
    {
        if (
            AtTime().Match(cron) is { Success: true, Groups: var parts }
            && Daily.Any(preset => preset.Days == parts["days"].Value)
        )
        {
            return (parts["days"].Value, new TimeOnly(NumberIn(parts["hour"]), NumberIn(parts["minute"])));
        }

        return (
            cron switch
            {
                "" => None,
                "0 * * * *" => Hourly,
                _ => Custom,
            },
            null
        );

        static int NumberIn(Group part) => int.Parse(part.Value, CultureInfo.InvariantCulture);
    }

    public static string Write(string preset, TimeOnly? time) =>
        preset switch
        {
            None => "",
            Hourly => "0 * * * *",
            Custom => "*/15 * * * *",
            _ => $"{time?.Minute ?? 0} {time?.Hour ?? 6} {preset}",
        };

    [GeneratedRegex(@"^(?<minute>[0-5]?[0-9]) (?<hour>[01]?[0-9]|2[0-3]) (?<days>.*)\z")]
    private static partial Regex AtTime();
}
