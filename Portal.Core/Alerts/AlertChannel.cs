using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Jobs;

namespace Portal.Core.Alerts;

/// <summary>It is stored by name.</summary>
internal enum ChannelKind
{
    Slack,
    Teams,
    Webhook,
}

/// <summary>A named place that alerts go to. Whoever has its address can post there, so that is kept as a secret.</summary>
internal sealed class AlertChannel
{
    /// <summary>In lower case.</summary>
    public required string Name { get; init; }

    public ChannelKind Kind { get; set; }

    /// <summary>Whether its messages show the last lines of a job's log.</summary>
    public bool IncludesLog { get; set; }

    public SecretReference Address => SecretNamed("ADDRESS");

    /// <summary>Only a webhook has one.</summary>
    public SecretReference SigningKey => SecretNamed("SIGNING_KEY");

    public static string Fold(string name) => name.Trim().ToLowerInvariant();

    public static string NoSuchChannel(string name) =>
        $"There is no channel {Wording.Quote(name)}: choose another, or ask an admin to add it on the Admin page.";

    private SecretReference SecretNamed(string name) => new(new SecretOwner(SecretOwnerKind.Channel, Name, Name), name);
}

internal sealed class AlertChannelTable : IEntityTypeConfiguration<AlertChannel>
{
    public void Configure(EntityTypeBuilder<AlertChannel> builder) =>
        builder.ToTable("AlertChannels").HasKey(channel => channel.Name);
}
