using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Portal.Core;
using Portal.Core.Alerts;
using Portal.Core.Differences;
using Portal.Core.Jobs.Alerts;

namespace Portal.Api.Alerts;

internal sealed record AlertBody : StrictBody
{
    [Required]
    [Description("Of `failure`, `recovery`, `success`, `slow` and `missed`.")]
    public IReadOnlyList<string?>? On { get; init; }

    [Required]
    [Description("`channel:NAME`, an e-mail address, or `me` for the owner's address.")]
    public string? To { get; init; }

    [Description("For `slow`: how long it may run before the alert.")]
    public int? SlowSeconds { get; init; }

    public static AlertBody From(AlertRule rule) =>
        new()
        {
            On = rule.On,
            To = rule.To,
            SlowSeconds = rule.SlowSeconds,
        };

    public AlertRule ToRule()
    {
        RejectUnknownFields();
        return new AlertRule
        {
            On = [.. On?.OfType<string>() ?? []],
            To = To ?? "",
            SlowSeconds = SlowSeconds,
        };
    }
}

/// <param name="Due">When it is next to be tried. Null once it is sent or given up.</param>
/// <param name="Fault">Why the last try failed.</param>
internal sealed record DeliveryBody(
    string Event,
    string Title,
    string To,
    string? Job,
    DateTimeOffset Raised,
    DateTimeOffset? Sent,
    DateTimeOffset? Due,
    string? Fault
)
{
    public static DeliveryBody From(AlertDelivery delivery) =>
        new(
            delivery.Message.Event,
            delivery.Message.Title,
            delivery.Target,
            delivery.Message.Job,
            delivery.Created,
            delivery.Sent,
            delivery.Due,
            delivery.Fault
        );
}

/// <param name="Fault">Why the last alert that was tried did not arrive.</param>
internal sealed record ChannelBody(string Name, string Kind, bool IncludeLog, string? Fault)
{
    public static ChannelBody From(ChannelInfo info) =>
        new(info.Channel.Name, info.Channel.Kind.ToString().ToLowerInvariant(), info.Channel.IncludesLog, info.Fault);
}

internal sealed record ChannelSettingsBody : StrictBody
{
    [Required]
    [Description("`slack`, `teams` or `webhook`.")]
    public string? Kind { get; init; }

    [Description("Kept as a secret, and never returned. If left out, it stays as it is.")]
    public string? Url { get; init; }

    [Description("For a webhook: what its calls are signed with. If left out, it stays as it is.")]
    public string? Secret { get; init; }

    [Description("Whether its messages show the last lines of a job's log.")]
    public bool IncludeLog { get; init; }

    public ChannelSettings ToSettings()
    {
        RejectUnknownFields();
        var kind = Kind?.ToLowerInvariant() switch
        {
            "slack" => ChannelKind.Slack,
            "teams" => ChannelKind.Teams,
            "webhook" => ChannelKind.Webhook,
            _ => throw new PortalException(Refusal.Invalid, "Give `kind` as `slack`, `teams` or `webhook`."),
        };
        return new ChannelSettings(kind, Url, Secret, IncludeLog);
    }
}
