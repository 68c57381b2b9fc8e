using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Portal.Core.Jobs;

/// <summary>The columns for attempts, waiting and batches. Their indexes are partial, so other jobs pay for none.</summary>
internal sealed class SequenceTables : IEntityTypeConfiguration<Job>
{
    public void Configure(EntityTypeBuilder<Job> builder)
    {
        // What a job's end sets off depends on these, so the end is saved again if another node changed one.
        builder.Property(job => job.MaxAttempt).HasDefaultValue(1).ValueGeneratedNever().IsConcurrencyToken();
        builder.Property(job => job.IsAwaited).IsConcurrencyToken();

        builder.Property(job => job.Attempt).HasDefaultValue(1).ValueGeneratedNever();
        builder.Property(job => job.FirstAttemptNumber);
        builder.Property(job => job.IsRetried);
        builder.Property(job => job.IsBatch);
        builder.Property(job => job.BatchNumber);
        builder.Property(job => job.RowNumber);
        builder.Property(job => job.AttachmentsKey);
        builder.Property(job => job.LastError);
        builder.Property(job => job.ReviewAt);
        builder.Property(job => job.SkippedFor);
        builder.Property(job => job.MovedUp);
        builder.Property(job => job.IsAheadOfAll);

        builder
            .HasIndex(nameof(Job.FirstAttemptNumber), nameof(Job.Attempt))
            .IsUnique()
            .HasFilter(IsSet(nameof(Job.FirstAttemptNumber)));
        builder.HasIndex(job => job.ReviewAt).HasFilter(IsSet(nameof(Job.ReviewAt)));
        builder
            .HasIndex(nameof(Job.BatchNumber), nameof(Job.RowNumber), nameof(Job.Attempt))
            .IsUnique()
            .HasFilter(IsSet(nameof(Job.BatchNumber)));
        builder
            .HasIndex(nameof(Job.BatchNumber), nameof(Job.State), nameof(Job.ReviewAt))
            .HasFilter(IsSet(nameof(Job.BatchNumber)));
    }

    private static string IsSet(string column) => $"\"{column}\" IS NOT NULL";
}
