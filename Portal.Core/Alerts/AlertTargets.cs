using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Notifications;
using Portal.Core.Persistence;

namespace Portal.Core.Alerts;

/// <summary>Finds the alerts that could not arrive, so that nobody counts on one.</summary>
internal sealed class AlertTargets(MailSender mail) : IAlertTargets
{
    public const string NoMailServer =
        "This server sends no mail: alert a channel, or ask an admin to set Portal:Mail.";

    public static string NoAddress(string owner) =>
        $"Portal has no e-mail address of {owner}, since their sign-in gave none: write the address in place of `me`.";

    public async Task<Problems> CheckAsync(PortalDb db, IReadOnlyList<AlertRule> rules, Identity owner)
    {
        var problems = new Problems();
        foreach (var (index, rule) in rules.Index())
        {
            if (await MistakeInAsync(db, rule.To, owner) is { } mistake)
                problems.Add($"{AlertRule.Field}[{index}].to", mistake);
        }

        return problems;
    }

    private async Task<string?> MistakeInAsync(PortalDb db, string target, Identity owner)
    {
        if (AlertRule.ChannelIn(target) is { } name)
        {
            var folded = AlertChannel.Fold(name);
            return await db.Set<AlertChannel>().AnyAsync(channel => channel.Name == folded)
                ? null
                : AlertChannel.NoSuchChannel(name);
        }

        if (!mail.IsEnabled)
            return NoMailServer;

        return target == AlertRule.Owner && await db.FindEmailAsync(owner.Key) is null ? NoAddress(owner.Name) : null;
    }
}
