using Portal.Core.SavedJobs.Runs;

namespace Portal.Core.SavedJobs.Schedules;

internal static class ScheduleWords
{
    /// <summary>As it was written, if its zone has gone from this machine.</summary>
    public static string Of(Schedule schedule) =>
        Zones.Find(schedule.Zone) is null ? $"{schedule.Cron} in {schedule.Zone}" : schedule.ToTimetable().Words;

    public static string OfOverlap(string rule) =>
        rule switch
        {
            Schedule.Skip => "Skips a run while the last still runs",
            Schedule.Queue => "Waits for the last run to end",
            _ => "Runs beside the last run",
        };

    public static string OfMissed(string rule) =>
        rule switch
        {
            Schedule.Latest => "After downtime, runs only the latest",
            Schedule.All => $"After downtime, runs all, up to {ScheduleRules.MaxWaiting}",
            _ => "After downtime, runs none",
        };
}
