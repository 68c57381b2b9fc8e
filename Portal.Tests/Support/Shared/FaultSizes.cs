namespace Portal.Testing;

/// <summary>
/// The sizes of the fault tests. They are short by default; scripts/faults.sh asks for the long form.
/// </summary>
internal static class FaultSizes
{
    public static int Seed => Read("SEED", 1);

    public static int Kills => Read("KILLS", 3);

    public static bool OnEveryDatabase => Read("EVERY_DATABASE", 0) == 1;

    public static int Jobs => Read("JOBS", 80);

    public static int DrillJobs => Read("DRILL_JOBS", 3);

    /// <summary>How many folders are cleaned up while they are being read.</summary>
    public static int Cleanups => Read("CLEANUPS", 2);

    /// <summary>
    /// How long PostgreSQL or Slurm's controller stays down. The duration itself is what is tested, so tests wait for
    /// all of it.
    /// </summary>
    public static TimeSpan Outage => TimeSpan.FromSeconds(Read("OUTAGE_SECONDS", 5));

    private static int Read(string name, int defaultValue) =>
        int.TryParse(Environment.GetEnvironmentVariable($"PORTAL_FAULT_{name}"), out var value) ? value : defaultValue;
}
