using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Portal.Core.Jobs.Waits;

/// <summary>One job waits for another. Both are named by <see cref="Job.SeriesNumber"/>, so it holds for every attempt.</summary>
/// <param name="MustSucceed">False when any end will do.</param>
internal sealed record JobWait(long WaiterNumber, long AwaitedNumber, bool MustSucceed);

/// <param name="Job">Its last attempt.</param>
internal sealed record AwaitedJob(Job Job, bool MustSucceed)
{
    public bool IsPending => !Job.State.IsFinal();

    /// <summary>Whether the job that waits for it can no longer run.</summary>
    public bool HasFailed => MustSucceed && Job.State.IsUnsuccessful();

    /// <summary>Why a new job would not be queued at once. Null if it would be.</summary>
    public static string? Foretell(IReadOnlyList<AwaitedJob> all) =>
        all.FirstOrDefault(awaited => awaited.HasFailed) is { } failed
            ? $"It would be skipped, since `{failed.Job.Id}` did not succeed."
            : Describe(all);

    /// <summary>What a job still waits for. Null for nothing.</summary>
    public static string? Describe(IEnumerable<AwaitedJob> all)
    {
        var parts = all.Where(awaited => awaited.IsPending)
            .GroupBy(awaited => awaited.MustSucceed, awaited => awaited.Job.Id)
            .Select(ids => $"for {Wording.SomeValues([.. ids])} to {(ids.Key ? "succeed" : "end")}")
            .ToList();
        return parts.Count == 0 ? null : $"Waiting {string.Join(", and ", parts)}.";
    }
}

internal sealed class JobWaitTable : IEntityTypeConfiguration<JobWait>
{
    public void Configure(EntityTypeBuilder<JobWait> builder)
    {
        builder.ToTable("JobWaits").HasKey(nameof(JobWait.WaiterNumber), nameof(JobWait.AwaitedNumber));
        builder.HasOne<Job>().WithMany().HasForeignKey(wait => wait.WaiterNumber);
        builder.HasOne<Job>().WithMany().HasForeignKey(wait => wait.AwaitedNumber);
    }
}
