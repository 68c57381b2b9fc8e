using Microsoft.EntityFrameworkCore;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Persistence;

namespace Portal.Core.Alerts;

/// <summary>Something that has happened, and that some may want to hear of.</summary>
/// <param name="Occasion">Names it. A target hears of one occasion once.</param>
internal sealed record Alert(string Occasion, AlertMessage Message, string OwnerKey)
{
    public long? SeriesNumber { get; init; }

    public long? SavedJobNumber { get; init; }

    /// <summary>The targets of the rules that are for any of these events.</summary>
    public static IEnumerable<string> TargetsOf(IEnumerable<AlertRule> rules, params string[] events) =>
        rules.Where(rule => rule.On.Intersect(events).Any()).Select(rule => rule.To);

    /// <summary>Adds its deliveries to a unit of work, so that they are saved with what they tell of, or not at all.</summary>
    public async Task AddToAsync(PortalDb db, IEnumerable<string> targets, DateTimeOffset now)
    {
        var deliveries = db.Set<AlertDelivery>();
        foreach (var target in targets.Select(Normalize))
        {
            var key = AlertDelivery.KeyOf(Occasion, target);
            if (deliveries.Local.Any(other => other.Key == key) || await deliveries.AnyAsync(other => other.Key == key))
                continue;

            deliveries.Add(
                new AlertDelivery
                {
                    Key = key,
                    Target = target,
                    OwnerKey = OwnerKey,
                    SeriesNumber = SeriesNumber,
                    SavedJobNumber = SavedJobNumber,
                    Message = Message,
                    Created = now,
                    Due = now,
                }
            );
        }
    }

    private static string Normalize(string target) =>
        AlertRule.ChannelIn(target) is { } name ? AlertRule.ChannelPrefix + AlertChannel.Fold(name) : target;
}
