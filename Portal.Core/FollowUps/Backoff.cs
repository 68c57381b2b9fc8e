namespace Portal.Core.FollowUps;

internal static class Backoff
{
    /// <summary>How long to wait before the next try: the work's age, rounded up to a power of two, and from 4 seconds to an hour.</summary>
    public static TimeSpan After(TimeSpan age)
    {
        var doublings = Math.Ceiling(Math.Log2(Math.Max(4, age.TotalSeconds)));
        return TimeSpan.FromSeconds(Math.Min(3600, Math.Pow(2, doublings)));
    }
}
