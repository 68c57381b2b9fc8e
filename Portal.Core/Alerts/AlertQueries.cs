using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Notifications;
using Portal.Core.Persistence;

namespace Portal.Core.Alerts;

/// <summary>Says where alerts can go, and what became of those that were raised.</summary>
internal sealed class AlertQueries(Database database, JobQueries jobs, MailSender mail)
{
    public const int MaxListed = 20;

    /// <summary>The targets to offer in a form: <c>me</c>, where that would arrive, and the channels.</summary>
    public Task<List<string>> SuggestTargetsAsync(Caller caller) =>
        database.ReadAsync<List<string>>(async db =>
        {
            string[] own = mail.IsEnabled && await db.FindEmailAsync(caller.Key) is not null ? [AlertRule.Owner] : [];
            var channels = await db.Set<AlertChannel>()
                .Where(_ => caller.Role >= Role.Analyst)
                .OrderBy(channel => channel.Name)
                .Select(channel => AlertRule.ChannelPrefix + channel.Name)
                .ToListAsync();
            return [.. own, .. channels];
        });

    /// <summary>Those of all the job's attempts, newest first.</summary>
    public async Task<List<AlertDelivery>> OfJobAsync(Caller caller, string jobId)
    {
        var series = (await jobs.OpenAsync(caller, jobId)).SeriesNumber;
        return await database.ReadAsync(db =>
            db.Set<AlertDelivery>()
                .Where(delivery => delivery.SeriesNumber == series)
                .OrderByDescending(delivery => delivery.Number)
                .Take(MaxListed)
                .ToListAsync()
        );
    }
}
