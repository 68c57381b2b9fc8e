using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Jobs;

namespace Portal.Core.FollowUps;

/// <summary>A row of the outbox: work that is still to be done for a job that has ended.</summary>
internal sealed class FollowUp
{
    public long JobNumber { get; private set; }

    public required Job Job { get; init; }

    /// <summary>The <see cref="IFollowUpHandler.Kind"/> of the handler that does it.</summary>
    public required string Kind { get; init; }

    /// <summary>When it is next to be tried.</summary>
    public required DateTimeOffset Due { get; init; }

    /// <summary>Work that is due as soon as the job's end is saved.</summary>
    public static FollowUp For(Job ended, string kind) =>
        new()
        {
            Job = ended,
            Kind = kind,
            Due = ended.Updated,
        };
}

internal sealed class FollowUpTable : IEntityTypeConfiguration<FollowUp>
{
    public void Configure(EntityTypeBuilder<FollowUp> builder)
    {
        builder.ToTable("FollowUps").HasKey(followUp => new { followUp.JobNumber, followUp.Kind });
        builder.HasOne(followUp => followUp.Job).WithMany().HasForeignKey(followUp => followUp.JobNumber);
        builder.HasIndex(followUp => new { followUp.Kind, followUp.Due });
    }
}
