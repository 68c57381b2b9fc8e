using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using Portal.Core.FollowUps;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Nodes;
using Portal.Core.Persistence;

namespace Portal.Core.Alerts;

/// <summary>On the leader, sends the deliveries that are due. After a crash, one may be sent twice.</summary>
internal sealed partial class AlertSender(
    Database database,
    AlertCourier courier,
    LeaderElection election,
    JobFeed feed,
    TimeProvider clock,
    ILogger<AlertSender> logger
) : DueWorkLoop("Alerts", clock, logger)
{
    public static readonly TimeSpan RetryWindow = TimeSpan.FromDays(1);

    private const int BatchSize = 200;
    private const int TargetsAtOnce = 8;

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        feed.Changed += job =>
        {
            if (SlowAlerts.IsWatched(job))
                Hurry();
        };
        return base.ExecuteAsync(stoppingToken);
    }

    protected override async Task<DateTimeOffset?> FindNextDueAsync()
    {
        if (!election.IsLeader)
            return null;

        return await database.ReadAsync(async db =>
        {
            var delivery = await Pending(db).OrderBy(next => next.Due).Select(next => next.Due).FirstOrDefaultAsync();
            var slow = await SlowAlerts.ListAsync(db);
            return slow.Select(job => (DateTimeOffset?)job.Due).Append(delivery).Min();
        });
    }

    protected override async Task StepAsync(CancellationToken shutdown)
    {
        var now = Clock.GetUtcNow();
        foreach (var (number, _) in (await database.ReadAsync(SlowAlerts.ListAsync)).Where(job => job.Due <= now))
            await database.WriteAsync(db => SlowAlerts.RaiseAsync(db, number, now));

        var due = await database.ReadAsync(db =>
            Pending(db)
                .Where(delivery => delivery.Due <= now)
                .OrderBy(delivery => delivery.Number)
                .Take(BatchSize)
                .ToListAsync(shutdown)
        );
        var options = new ParallelOptions { MaxDegreeOfParallelism = TargetsAtOnce, CancellationToken = shutdown };
        await Parallel.ForEachAsync(due.GroupBy(RecipientOf), options, SendInOrderAsync);
    }

    private static IQueryable<AlertDelivery> Pending(PortalDb db) =>
        db.Set<AlertDelivery>().Where(delivery => delivery.Due != null);

    private static string RecipientOf(AlertDelivery delivery) =>
        delivery.Target == AlertRule.Owner ? delivery.OwnerKey : delivery.Target;

    [LoggerMessage(LogLevel.Warning, "An alert to {Target} failed: {Cause}")]
    private static partial void LogFailed(ILogger logger, Exception? error, string target, string cause);

    /// <summary>Once a target is found to be down, its other alerts wait too, so it holds up no other target for long.</summary>
    private async ValueTask SendInOrderAsync(IEnumerable<AlertDelivery> deliveries, CancellationToken shutdown)
    {
        FollowUpException? outage = null;
        DateTimeOffset? nextTry = null;
        foreach (var delivery in deliveries)
        {
            var fault = outage ?? await TrySendAsync(delivery, shutdown);
            var now = Clock.GetUtcNow();
            if (fault is { IsPermanent: false })
            {
                outage = fault;
                nextTry ??= now + Backoff.After(now - delivery.Created);
            }

            delivery.Sent = fault is null ? now : null;
            delivery.Fault = fault?.Message;
            delivery.Due = now - delivery.Created < RetryWindow ? nextTry : null;
            await database.WriteAsync(db => db.Update(delivery).Context.SaveChangesAsync());
        }
    }

    private async Task<FollowUpException?> TrySendAsync(AlertDelivery delivery, CancellationToken shutdown)
    {
        try
        {
            await courier.SendAsync(delivery, shutdown);
            return null;
        }
        catch (FollowUpException fault)
        {
            LogFailed(Logger, null, delivery.Target, fault.Message);
            return fault;
        }
        catch (Exception error) when (!shutdown.IsCancellationRequested && !Database.IsFault(error))
        {
            LogFailed(Logger, error, delivery.Target, error.Message);
            return new FollowUpException($"{JobMessages.InternalError}.") { IsPermanent = true };
        }
    }
}
