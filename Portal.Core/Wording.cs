namespace Portal.Core;

/// <summary>Pieces of sentences. Backticks mark a value, which the pages set in code type.</summary>
internal static class Wording
{
    private static readonly string[] Ordinals =
    [
        "first",
        "second",
        "third",
        "fourth",
        "fifth",
        "sixth",
        "seventh",
        "eighth",
        "ninth",
    ];

    /// <summary>A value that was refused, and so may be of any length.</summary>
    public static string Quote(string value)
    {
        const int MaxLength = 80;
        var start = string.Concat(value.EnumerateRunes().Take(MaxLength));
        return start.Length < value.Length ? $"`{start}…`" : $"`{start}`";
    }

    public static string OneLine(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character));

    /// <summary>For text outside a page, which cannot show a time in its reader's zone.</summary>
    public static string Utc(DateTimeOffset time) => $"{time.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC";

    public static string Values(IEnumerable<string> values) => List([.. values.Select(value => $"`{value}`")]);

    /// <summary>The first ten of a list that may be long.</summary>
    public static string SomeValues(IReadOnlyCollection<string> values) =>
        values.Count <= 10
            ? Values(values)
            : List([.. values.Take(10).Select(value => $"`{value}`"), $"{values.Count - 10:N0} more"]);

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    /// <param name="index">From 0.</param>
    public static string Ordinal(int index) => index < Ordinals.Length ? Ordinals[index] : $"number {index + 1:N0}";

    public static string Size(long bytes) =>
        bytes switch
        {
            < 1L << 10 => $"{bytes} B",
            < 1L << 20 => $"{bytes / 1024.0:0.#} KB",
            < 1L << 30 => $"{bytes / (1024.0 * 1024):0.#} MB",
            _ => $"{bytes / (1024.0 * 1024 * 1024):0.##} GB",
        };

    /// <summary>The two largest units: "850 ms", "12.3 s", "4 min 05 s", "2 h 10 min".</summary>
    public static string Duration(TimeSpan time) =>
        time switch
        {
            { TotalSeconds: < 1 } => $"{Math.Max(0, (int)time.TotalMilliseconds)} ms",
            { TotalMinutes: < 1 } => $"{Math.Floor(time.TotalSeconds * 10) / 10:0.0} s",
            { TotalHours: < 1 } => $"{time.Minutes} min {time.Seconds:00} s",
            { TotalDays: < 1 } => $"{time.Hours} h {time.Minutes:00} min",
            { Hours: 0 } => $"{time.Days} d",
            _ => $"{time.Days} d {time.Hours} h",
        };

    public static string List(string[] items) =>
        items.Length < 2 ? string.Concat(items) : $"{string.Join(", ", items[..^1])} and {items[^1]}";
}
