namespace Portal.Core.SavedJobs.Schedules;

internal static class Zones
{
    /// <summary>The names that this machine's time zone database has.</summary>
    public static IEnumerable<string> Names =>
        TimeZoneInfo
            .GetSystemTimeZones(skipSorting: true)
            .Select(zone => zone.Id)
            .Union(["UTC"])
            .Order(StringComparer.Ordinal);

    /// <summary>A name becomes a path under the database's folder, so only a zone's own characters pass.</summary>
    public static TimeZoneInfo? Find(string name) =>
        name is { Length: > 0 and < 64 }
        && name.All(character => char.IsAsciiLetterOrDigit(character) || character is '/' or '_' or '-' or '+')
        && TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone)
            ? zone
            : null;

    public static string NoSuchZone(string name)
    {
        var nearest = Names.Where(zone => DistanceTo(zone) <= 0.34).MinBy(DistanceTo) ?? "Europe/Vienna";
        return $"There is no time zone {Wording.Quote(name)}: write one such as `{nearest}`.";

        double DistanceTo(string zone) =>
            Math.Min(Spelling.Distance(name, zone), Spelling.Distance(name, zone.Split('/')[^1]));
    }

    public static DateOnly DateAt(this TimeZoneInfo zone, DateTimeOffset time) =>
        DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(time, zone).DateTime);
}
