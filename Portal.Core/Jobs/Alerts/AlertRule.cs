using System.ComponentModel;
using System.Net.Mail;

namespace Portal.Core.Jobs.Alerts;

/// <summary>When to tell somebody about a job, and whom. It is stored, so the names of its properties stay.</summary>
internal sealed record AlertRule
{
    public const string Field = "alerts";
    public const int MaxCount = 20;

    public const string Failure = "failure";
    public const string Recovery = "recovery";
    public const string Success = "success";
    public const string Slow = "slow";
    public const string Missed = "missed";

    public const string Owner = "me";
    public const string ChannelPrefix = "channel:";

    public static IReadOnlyList<string> Events { get; } = [Failure, Recovery, Success, Slow, Missed];

    [Description("Of `failure`, `recovery`, `success`, `slow` and `missed`.")]
    public IReadOnlyList<string> On { get; init; } = [];

    [Description("`channel:NAME`, an e-mail address, or `me` for the owner's address.")]
    public string To { get; init; } = "";

    [Description("For `slow`: how long it may run before the alert.")]
    public int? SlowSeconds { get; init; }

    /// <summary>Null for a target that is no channel.</summary>
    public static string? ChannelIn(string target) =>
        target.StartsWith(ChannelPrefix, StringComparison.Ordinal) ? target[ChannelPrefix.Length..] : null;

    public static bool IsAddress(string text) =>
        text.Length <= Limits.Name && MailAddress.TryCreate(text, out var address) && address.Address == text;

    /// <summary>The next run time at which one of the rules alerts. Null if there is none.</summary>
    public static int? NextSlowSeconds(IEnumerable<AlertRule>? rules, int after = 0) =>
        rules?.Where(rule => rule.SlowSeconds > after).Min(rule => rule.SlowSeconds);

    /// <summary>Each mistake is under its rule's field, such as <c>alerts[0].to</c>.</summary>
    public static void Check(IReadOnlyList<AlertRule?> rules, Problems problems)
    {
        if (!problems.Count(Field, rules.Count, MaxCount))
            return;

        foreach (var (index, rule) in rules.Index())
            (rule ?? new AlertRule()).Check($"{Field}[{index}]", problems);
    }

    /// <summary>Such as "failure and recovery, to channel:ops".</summary>
    public string Describe()
    {
        var limit = Wording.Duration(TimeSpan.FromSeconds(SlowSeconds ?? 0));
        return $"{Wording.List([.. On.Select(name => name == Slow ? $"running over {limit}" : name)])}, to {To}";
    }

    private void Check(string field, Problems problems)
    {
        if (On is not [_, ..] || On.Count > Limits.ListEntries || On.Contains(null!))
        {
            problems.Add($"{field}.on", $"An alert says no event: give `on` some of {Wording.Values(Events)}.");
        }
        else if (On.Except(Events).FirstOrDefault() is { } unknown)
        {
            problems.Add(
                $"{field}.on",
                $"There is no event {Wording.Quote(unknown)}: alerts are for {Wording.Values(Events)}."
            );
        }
        else if (On.Contains(Slow) && SlowSeconds is not > 0)
        {
            problems.Add($"{field}.slowSeconds", "An alert on `slow` needs a time: give `slowSeconds` as 1 or more.");
        }
        else if (!On.Contains(Slow) && SlowSeconds is not null)
        {
            problems.Add(
                $"{field}.slowSeconds",
                "`slowSeconds` is for an alert on `slow`: add that to `on`, or leave it out."
            );
        }

        var isTarget =
            To is Owner || (To is not null && (ChannelIn(To) is { Length: > 0 and <= Limits.Name } || IsAddress(To)));
        if (!isTarget || To!.Contains('\0'))
        {
            problems.Add(
                $"{field}.to",
                $"An alert cannot go to {Wording.Quote(To ?? "")}: write `channel:NAME`, an e-mail address, or `me`."
            );
        }
    }
}
