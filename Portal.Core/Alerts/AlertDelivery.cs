using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Persistence;

namespace Portal.Core.Alerts;

/// <summary>One alert for one target. It stays after it is sent or given up, so that the pages can say what became of it.</summary>
internal sealed class AlertDelivery
{
    public long Number { get; private set; }

    /// <summary>Follows from the occasion and the target, so that nothing is raised twice.</summary>
    public required Guid Key { get; init; }

    /// <summary>As an alert's rule names it.</summary>
    public required string Target { get; init; }

    /// <summary>Whom <c>me</c> stands for.</summary>
    public required string OwnerKey { get; init; }

    /// <summary>The number of the job's first attempt.</summary>
    public long? SeriesNumber { get; init; }

    public long? SavedJobNumber { get; init; }

    public required AlertMessage Message { get; init; }

    public required DateTimeOffset Created { get; init; }

    /// <summary>When it is next to be tried. Null once it is sent or given up.</summary>
    public DateTimeOffset? Due { get; set; }

    public DateTimeOffset? Sent { get; set; }

    /// <summary>Why the last try failed. It never names a channel's address.</summary>
    public string? Fault { get; set; }

    public static Guid KeyOf(string occasion, string target) =>
        new(SHA256.HashData(Encoding.UTF8.GetBytes($"{occasion} {target}")).AsSpan(0, 16));
}

internal sealed class AlertDeliveryTable : IEntityTypeConfiguration<AlertDelivery>
{
    public void Configure(EntityTypeBuilder<AlertDelivery> builder)
    {
        builder.ToTable("AlertDeliveries").HasKey(delivery => delivery.Number);
        builder.Property(delivery => delivery.Message).AsJson();
        builder.HasIndex(delivery => delivery.Key).IsUnique();
        builder.HasIndex(delivery => delivery.Due).HasFilter("\"Due\" IS NOT NULL");
        builder.HasIndex(delivery => delivery.SeriesNumber);
        builder.HasIndex(delivery => new { delivery.SavedJobNumber, delivery.Number });
        builder.HasIndex(delivery => new { delivery.Target, delivery.Number });
    }
}
