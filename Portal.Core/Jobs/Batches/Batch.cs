using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs.Batches;

/// <summary>What a batch has besides its job, which holds the request, the owner and the state.</summary>
internal sealed class Batch
{
    /// <summary>The <see cref="Job.SeriesNumber"/> of its job.</summary>
    public required long Number { get; init; }

    public required int RowCount { get; init; }

    public required IReadOnlyList<string> Columns { get; init; }

    /// <inheritdoc cref="BatchRequest.InputColumns"/>
    public required IReadOnlyList<string> InputColumns { get; init; }

    public required string? FileColumn { get; init; }

    /// <summary>The files that only the rows which name them get.</summary>
    public required IReadOnlyList<string> RowFiles { get; init; }

    public required int? Parallel { get; set; }

    /// <summary>How many rows there were to run since the batch last began. The time left follows from it.</summary>
    public required int RowsInRound { get; set; }

    /// <summary>The same width for all rows, so that their folders sort in order.</summary>
    public string FolderOf(int rowNumber) => $"row-{$"{rowNumber}".PadLeft($"{RowCount}".Length, '0')}";
}

/// <summary>
/// A row becomes a job only shortly before its turn. So a batch of any size is recorded quickly, and the queue stays
/// short.
/// </summary>
internal sealed class BatchRow
{
    /// <summary>The state of a row that has no job yet, or is to get another.</summary>
    public const JobState Waiting = JobState.Held;

    /// <summary>The state of a row whose job has not settled, whatever state that job is in.</summary>
    public const JobState Active = JobState.Running;

    public long BatchNumber { get; init; }

    /// <summary>From 1.</summary>
    public int Number { get; init; }

    public required IReadOnlyDictionary<string, string> Cells { get; init; }

    /// <summary><see cref="Waiting"/>, <see cref="Active"/>, or how it settled.</summary>
    public JobState State { get; set; }

    /// <summary>Why it did not succeed, in words that other rows may share.</summary>
    public string? Cause { get; set; }
}

internal sealed class BatchTables : IEntityTypeConfiguration<Batch>, IEntityTypeConfiguration<BatchRow>
{
    public void Configure(EntityTypeBuilder<Batch> builder)
    {
        builder.ToTable("Batches").HasKey(batch => batch.Number);
        builder.HasOne<Job>().WithOne().HasForeignKey<Batch>(batch => batch.Number);
        builder.Property(batch => batch.Columns).AsJson();
        builder.Property(batch => batch.InputColumns).AsJson();
        builder.Property(batch => batch.RowFiles).AsJson();
    }

    public void Configure(EntityTypeBuilder<BatchRow> builder)
    {
        builder.ToTable("BatchRows").HasKey(nameof(BatchRow.BatchNumber), nameof(BatchRow.Number));
        builder.HasOne<Batch>().WithMany().HasForeignKey(row => row.BatchNumber);
        builder.Property(row => row.Cells).AsJson();
        builder.HasIndex(nameof(BatchRow.State), nameof(BatchRow.BatchNumber), nameof(BatchRow.Number));
    }
}
