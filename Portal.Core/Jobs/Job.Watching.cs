using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Jobs.Alerts;

namespace Portal.Core.Jobs;

// What alerts and saved jobs must know of a job from its row alone.
public sealed partial class Job
{
    /// <summary>Whether its request has alerts. Only then does its end cost any work for them.</summary>
    internal bool HasAlerts { get; private set; }

    /// <summary>The run time at which its next alert on <c>slow</c> is due. Null when none is left.</summary>
    internal int? SlowSeconds { get; private set; }

    /// <summary>The saved job that it is a run of.</summary>
    internal long? SavedJobNumber { get; private set; }

    /// <summary>The key of the person who started this run of a saved job, and so may kill it.</summary>
    internal string? StarterKey { get; private set; }

    /// <summary>Whether it ended badly, as opposed to being stopped by a person or skipped.</summary>
    internal bool IsFailure =>
        State is JobState.Failed or JobState.Invalid || (State == JobState.Killed && !IsStoppedByPerson);

    private bool IsStoppedByPerson =>
        Message.StartsWith(JobMessages.KilledByUser, StringComparison.Ordinal)
        || Message.Contains(JobMessages.StoppedRetrying, StringComparison.Ordinal);

    private void CopyWatchedFacts(JobDetails details)
    {
        HasAlerts = details.Request.Options.Alerts is [_, ..];
        SlowSeconds = AlertRule.NextSlowSeconds(details.Request.Options.Alerts);
        SavedJobNumber = details.SavedRun?.Number;
        StarterKey = details.SavedRun?.Starter?.Key;
    }
}

internal sealed class WatchedJobColumns : IEntityTypeConfiguration<Job>
{
    public void Configure(EntityTypeBuilder<Job> builder)
    {
        builder.Property(job => job.HasAlerts);
        builder.Property(job => job.SlowSeconds);
        builder.Property(job => job.SavedJobNumber);
        builder.Property(job => job.StarterKey);

        // Partial, so that other jobs do not pay for it.
        builder
            .HasIndex(nameof(Job.SavedJobNumber), nameof(Job.Updated))
            .HasFilter($"\"{nameof(Job.SavedJobNumber)}\" IS NOT NULL");
    }
}
