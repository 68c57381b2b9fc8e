using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;

namespace Portal.Core.Usage;

/// <summary>The sums of the rows that share a key.</summary>
/// <param name="LastDay">Tells which of several names for one thing is the latest.</param>
internal sealed record UsagePart<TKey>(TKey Key, DateOnly LastDay, UsageSums Sums);

internal static class UsageParts
{
    /// <summary>Does in the database what <see cref="UsageSums.Plus"/> does in memory.</summary>
    public static Task<List<UsagePart<TKey>>> SumByAsync<TKey>(
        this IQueryable<UsageRow> rows,
        Expression<Func<UsageRow, TKey>> key
    ) =>
        rows.GroupBy(key)
            .Select(group => new UsagePart<TKey>(
                group.Key,
                group.Max(row => row.Day),
                new UsageSums
                {
                    Jobs = group.Sum(row => row.Sums.Jobs),
                    Failed = group.Sum(row => row.Sums.Failed),
                    RunMs = group.Sum(row => row.Sums.RunMs),
                    Launched = group.Sum(row => row.Sums.Launched),
                    AskedMb = group.Sum(row => row.Sums.AskedMb),
                    CpuMeasured = group.Sum(row => row.Sums.CpuMeasured),
                    CpuSeconds = group.Sum(row => row.Sums.CpuSeconds),
                    MemoryMeasured = group.Sum(row => row.Sums.MemoryMeasured),
                    MeasuredAskedMb = group.Sum(row => row.Sums.MeasuredAskedMb),
                    PeakMb = group.Sum(row => row.Sums.PeakMb),
                    HighestPeakMb = group.Max(row => row.Sums.HighestPeakMb),
                    OverMemory = group.Sum(row => row.Sums.OverMemory),
                }
            ))
            .ToListAsync();

    public static UsageFigures ToFigures<TKey>(this IEnumerable<UsagePart<TKey>> parts) =>
        UsageFigures.Of(UsageSums.Sum(parts.Select(part => part.Sums)));
}
