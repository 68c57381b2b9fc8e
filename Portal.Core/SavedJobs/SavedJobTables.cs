using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.SavedJobs;

internal sealed record SavedJobRevision(
    long SavedJobNumber,
    int Revision,
    SavedJobDefinition Definition,
    string Owner,
    string Author,
    string? Note,
    DateTimeOffset At
);

/// <summary>A piece of a file, small enough for any database. The revisions that have the same file share its pieces.</summary>
internal sealed record SavedJobContent(long SavedJobNumber, string Sha256, int Part, byte[] Bytes)
{
    public const int MaxBytes = 1 << 20;
}

/// <summary>One saved job runs after another.</summary>
internal sealed record SavedJobLink(long SavedJobNumber, long AfterNumber);

/// <summary>What a person or a team may do with a saved job. It goes when they are removed.</summary>
internal sealed class SavedJobGrant(string granteeKey, string may)
{
    public long SavedJobNumber { get; private set; }

    public string GranteeKey { get; private set; } = granteeKey;

    /// <inheritdoc cref="SavedShare.May"/>
    public string May { get; private set; } = may;

    /// <summary>Repeats the grantee as a foreign key, as does <see cref="AccountKey"/>.</summary>
    public string? TeamKey { get; private set; } = IsTeam(granteeKey) ? granteeKey : null;

    public string? AccountKey { get; private set; } = IsTeam(granteeKey) ? null : granteeKey;

    private static bool IsTeam(string key) => key.StartsWith(Team.KeyPrefix, StringComparison.Ordinal);
}

internal sealed class SavedJobTables
    : IEntityTypeConfiguration<SavedJob>,
        IEntityTypeConfiguration<SavedJobRevision>,
        IEntityTypeConfiguration<SavedJobContent>,
        IEntityTypeConfiguration<SavedJobLink>,
        IEntityTypeConfiguration<SavedJobGrant>
{
    public void Configure(EntityTypeBuilder<SavedJob> builder)
    {
        builder.ToTable("SavedJobs").HasKey(saved => saved.Number);
        builder.Property(saved => saved.Definition).AsJson();
        builder.HasMany(saved => saved.Grants).WithOne().HasForeignKey(grant => grant.SavedJobNumber);
        builder.HasIndex(saved => saved.Id).IsUnique();
        builder.HasIndex(saved => saved.FoldedName);

        // With these, a look for what is due reads no saved job that is not.
        builder.HasIndex(saved => new { saved.PausedFor, saved.NextTime });
        builder.HasIndex(saved => new
        {
            saved.PausedFor,
            saved.IsAutomatic,
            saved.OwnerKey,
        });
        builder.HasIndex(saved => saved.NeedsStep).HasFilter("\"NeedsStep\"");
    }

    public void Configure(EntityTypeBuilder<SavedJobRevision> builder)
    {
        builder.ToTable("SavedJobRevisions").HasKey(revision => new { revision.SavedJobNumber, revision.Revision });
        builder.Property(revision => revision.Definition).AsJson();
        builder.HasOne<SavedJob>().WithMany().HasForeignKey(revision => revision.SavedJobNumber);
    }

    public void Configure(EntityTypeBuilder<SavedJobContent> builder)
    {
        builder
            .ToTable("SavedJobContents")
            .HasKey(content => new
            {
                content.SavedJobNumber,
                content.Sha256,
                content.Part,
            });
        builder.HasOne<SavedJob>().WithMany().HasForeignKey(content => content.SavedJobNumber);
    }

    public void Configure(EntityTypeBuilder<SavedJobLink> builder)
    {
        builder.ToTable("SavedJobLinks").HasKey(link => new { link.SavedJobNumber, link.AfterNumber });
        builder.HasOne<SavedJob>().WithMany().HasForeignKey(link => link.SavedJobNumber);
        builder.HasOne<SavedJob>().WithMany().HasForeignKey(link => link.AfterNumber).OnDelete(DeleteBehavior.Restrict);
    }

    public void Configure(EntityTypeBuilder<SavedJobGrant> builder)
    {
        builder
            .ToTable("SavedJobGrants")
            .HasKey(grant => new
            {
                grant.SavedJobNumber,
                grant.GranteeKey,
                grant.May,
            });
        builder.HasOne<Account>().WithMany().HasForeignKey(grant => grant.AccountKey).OnDelete(DeleteBehavior.Cascade);
        builder.HasOne<Team>().WithMany().HasForeignKey(grant => grant.TeamKey).OnDelete(DeleteBehavior.Cascade);
    }
}
