using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Access;
using Portal.Core.Jobs;

namespace Portal.Core.Usage;

/// <summary>
/// The sums of the jobs that ended on one day and are alike in all that a report groups by. It refers to no other
/// table, so it outlives the jobs, and their owners, teams and clusters.
/// </summary>
internal sealed class UsageRow
{
    /// <summary>The <see cref="Tag"/> of jobs that have none.</summary>
    public const string Untagged = "";

    /// <summary>In UTC.</summary>
    public required DateOnly Day { get; init; }

    /// <summary>A hash of the columns below, which together are too long for an index.</summary>
    public required Guid Key { get; init; }

    public required string OwnerKey { get; init; }

    public required string OwnerName { get; init; }

    /// <summary>The owner's teams, as JSON. They are one value, so that a job of two teams counts once.</summary>
    public required string Teams { get; init; }

    public required string? ClusterId { get; init; }

    public required string? ClusterName { get; init; }

    public required string? CommandId { get; init; }

    public required string? CommandName { get; init; }

    /// <summary>Each job is in one row where this is null, and again in one row for each of its tags.</summary>
    public required string? Tag { get; init; }

    public required UsageSums Sums { get; set; }

    /// <summary>The rows that would hold just this job.</summary>
    public static IEnumerable<UsageRow> Of(Job job, IEnumerable<Identity> teams, IEnumerable<string> tags)
    {
        var teamsJson = JsonSerializer.Serialize(teams.OrderBy(team => team.Key, StringComparer.Ordinal));
        string?[] labels =
        [
            job.OwnerKey,
            job.User,
            teamsJson,
            job.ClusterId,
            job.ClusterName,
            job.CommandId,
            job.CommandName,
        ];
        string?[] rowTags = [null, .. tags.DefaultIfEmpty(Untagged)];
        return rowTags.Select(tag => new UsageRow
        {
            Day = DateOnly.FromDateTime(job.Updated.UtcDateTime),
            Key = HashOf([.. labels, tag]),
            OwnerKey = job.OwnerKey,
            OwnerName = job.User,
            Teams = teamsJson,
            ClusterId = job.ClusterId,
            ClusterName = job.ClusterName,
            CommandId = job.CommandId,
            CommandName = job.CommandName,
            Tag = tag,
            Sums = UsageSums.Of(job),
        });
    }

    public static Identity[] ParseTeams(string json) => JsonSerializer.Deserialize<Identity[]>(json)!;

    private static Guid HashOf(string?[] labels) =>
        new(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(labels)).AsSpan(0, 16));
}

internal sealed class UsageTables : IEntityTypeConfiguration<UsageRow>, IEntityTypeConfiguration<Job>
{
    public void Configure(EntityTypeBuilder<UsageRow> builder)
    {
        builder.ToTable("DailyUsage").HasKey(row => new { row.Day, row.Key });

        // The number of jobs only grows, so it keeps two nodes from overwriting each other's additions.
        builder.ComplexProperty(row => row.Sums).Property(sums => sums.Jobs).IsConcurrencyToken();
    }

    // A partial index: a job enters it when it ends, and leaves it when it is counted.
    public void Configure(EntityTypeBuilder<Job> builder)
    {
        builder.Property(job => job.IsUsageCounted);
        builder
            .HasIndex(job => job.Number, "IX_Jobs_AwaitsUsage")
            .HasFilter($"NOT \"{nameof(Job.IsUsageCounted)}\" AND \"{nameof(Job.RunMs)}\" IS NOT NULL");
    }
}
