using Portal.Core.Alerts;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Persistence;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>Raises the alerts that no job stands behind.</summary>
internal static class RunAlerts
{
    /// <summary>At most one an hour, so that a schedule of every minute cannot flood a channel.</summary>
    public static async Task MissedAsync(RunBook book, List<SavedRun> skipped)
    {
        if (skipped.Count == 0)
            return;

        var last = skipped[^1];
        var cause =
            skipped.Count == 1
                ? last.Message
                : $"{skipped.Count:N0} occurrences from {Wording.Utc(skipped[0].LogicalTime)} on did not run. {last.Message}";
        var occasion = $"missed {book.Saved.Number} {book.Now.UtcDateTime:yyyy-MM-dd HH}";
        await About(
                book.Saved,
                occasion,
                new AlertMessage(
                    AlertRule.Missed,
                    "did not run",
                    $"{cause} Any more in this hour are listed only on its page."
                )
                {
                    LogicalTime = last.LogicalTime,
                }
            )
            .AddToAsync(book.Db, Alert.TargetsOf(book.Saved.Definition.Alerts, AlertRule.Missed), book.Now);
    }

    /// <summary>The end of a pipeline is where people ask to hear of a failure, so they hear of one before it too.</summary>
    public static async Task SkippedForUpstreamAsync(RunBook book, List<SavedRun> skipped)
    {
        // Somebody who tries one saved job by hand has not asked for the whole pipeline.
        if (
            skipped.LastOrDefault(run => run.IsSkippedForUpstream && !SavedRun.IsByHand(run.LogicalTime))
            is not { } last
        )
        {
            return;
        }

        var message = new AlertMessage(AlertRule.Missed, "did not run", last.Message)
        {
            LogicalTime = last.LogicalTime,
        };
        await About(book.Saved, $"skipped {book.Saved.Number} {last.LogicalTime:O}", message)
            .AddToAsync(
                book.Db,
                Alert.TargetsOf(book.Saved.Definition.Alerts, AlertRule.Missed, AlertRule.Failure),
                book.Now
            );
    }

    /// <summary>Goes to whoever would hear of a failure or a missed run, and to these addresses.</summary>
    public static Task PausedAsync(PortalDb db, SavedJob saved, IEnumerable<string> admins, DateTimeOffset now)
    {
        var cause = $"{saved.PausedFor} Nothing of it starts until an admin hands it over, or resumes it.";
        var targets = Alert.TargetsOf(saved.Definition.Alerts, AlertRule.Missed, AlertRule.Failure).Concat(admins);
        return About(saved, $"paused {saved.Number} {now:O}", new AlertMessage("paused", "is paused", cause))
            .AddToAsync(db, targets, now);
    }

    private static Alert About(SavedJob saved, string occasion, AlertMessage message)
    {
        message = message with
        {
            Title = $"{saved.Definition.Name} {message.Title}",
            SavedJob = saved.Id,
            Owner = saved.OwnerName,
        };
        return new Alert(occasion, message, saved.OwnerKey) { SavedJobNumber = saved.Number };
    }
}
