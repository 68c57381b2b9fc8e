using System.Globalization;
using System.Text.RegularExpressions;

namespace Portal.Core.SavedJobs.Parameters;

internal static partial class RelativeDates
{
    public const string Hint = "Write a date such as `2026-03-29`, or `today`, `yesterday`, `tomorrow` or `today-7`.";

    private const string Format = "yyyy-MM-dd";

    public static string Write(DateOnly date) => date.ToString(Format, CultureInfo.InvariantCulture);

    /// <summary>Null for text that is no date.</summary>
    public static DateOnly? Parse(string text, DateOnly today)
    {
        if (DateOnly.TryParseExact(text, Format, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date))
            return date;

        if (Relative().Match(text.ToLowerInvariant()) is not { Success: true } match)
            return null;

        var start = match.Groups["start"].Value switch
        {
            "yesterday" => -1,
            "tomorrow" => 1,
            _ => 0,
        };
        var days = match.Groups["days"] is { Success: true } given
            ? int.Parse(given.Value, CultureInfo.InvariantCulture)
            : 0;
        return today.AddDays(start + days);
    }

    [GeneratedRegex(@"^(?<start>today|yesterday|tomorrow)(?<days>[+-][0-9]{1,4})?\z")]
    private static partial Regex Relative();
}
