using Portal.Core.Jobs;

namespace Portal.Core.Alerts;

/// <summary>Words the alerts about a job.</summary>
internal static class JobAlerts
{
    /// <param name="job">Loaded with its details.</param>
    /// <param name="outcome">Follows the job's name, such as "failed".</param>
    public static Alert About(Job job, string occasion, string eventName, string outcome, string cause)
    {
        var message = new AlertMessage(eventName, $"{job.Name} {outcome}", cause)
        {
            Job = job.Id,
            SavedJob = job.Details.SavedRun?.Id,
            Owner = job.User,
            StartedBy = job.Details.SavedRun?.Starter?.Name,
            LogicalTime = job.Details.LogicalTime,
        };
        return new Alert(occasion, message, job.OwnerKey)
        {
            SeriesNumber = job.SeriesNumber,
            SavedJobNumber = job.SavedJobNumber,
        };
    }

    /// <summary>The job's message, with what it leaves out.</summary>
    public static string CauseOf(Job ended)
    {
        var isPlainExit = ended is { State: JobState.Failed, ExitCode: not null, Message: JobMessages.Failed };
        var cause = isPlainExit ? $"The command ended with exit code {ended.ExitCode}." : ended.Message;
        var time = ended.Started is null ? "" : $" It ran for {Wording.Duration(ended.RunTime(ended.Updated))}.";
        return ended.Attempt > 1 ? $"{cause}{time} This was attempt {ended.Attempt}." : $"{cause}{time}";
    }
}
