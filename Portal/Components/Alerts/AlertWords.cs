using Portal.Core.Jobs.Alerts;

namespace Portal.Components.Alerts;

internal static class AlertWords
{
    public const string TargetHint = "`channel:NAME`, an e-mail address, or `me`.";

    public static string Describe(IEnumerable<AlertRule> rules) =>
        string.Join(' ', rules.Select(rule => $"On {rule.Describe()}."));
}
