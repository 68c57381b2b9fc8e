using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Access;
using Portal.Core.Jobs;

namespace Portal.Core.Secrets;

/// <summary>An encrypted value that jobs get as a variable.</summary>
internal sealed class Secret
{
    public Secret(SecretReference reference)
    {
        Key = reference.Key;
        Name = reference.Name;
        OwnerKind = reference.Owner.Kind;
        OwnerId = reference.Owner.Id;
        AccountKey = OwnerKind == SecretOwnerKind.Person ? OwnerId : null;
        TeamKey = OwnerKind == SecretOwnerKind.Team ? OwnerId : null;
    }

    private Secret() { }

    /// <inheritdoc cref="SecretReference.Key"/>
    public string Key { get; private set; } = "";

    public string Name { get; private set; } = "";

    public SecretOwnerKind OwnerKind { get; private set; }

    public string OwnerId { get; private set; } = "";

    /// <summary>Repeats the owner as a foreign key, as does <see cref="TeamKey"/>.</summary>
    public string? AccountKey { get; private set; }

    public string? TeamKey { get; private set; }

    /// <summary>Which key <see cref="Ciphertext"/> was made with.</summary>
    public string KeyId { get; set; } = "";

    public byte[] Ciphertext { get; set; } = [];

    public DateTimeOffset Updated { get; set; }

    public string UpdatedBy { get; set; } = "";

    public DateTimeOffset? LastUsed { get; private set; }

    /// <summary>The id of the job that got it last.</summary>
    public string? LastJobId { get; private set; }
}

/// <summary>The one row that says which key new values are encrypted with, so that all nodes agree.</summary>
internal sealed class ActiveKey
{
    public int Id { get; private set; } = 1;

    public string KeyId { get; set; } = "";
}

internal sealed class SecretTables : IEntityTypeConfiguration<Secret>, IEntityTypeConfiguration<ActiveKey>
{
    public void Configure(EntityTypeBuilder<Secret> builder)
    {
        builder.ToTable("Secrets").HasKey(secret => secret.Key);
        builder.HasIndex(secret => secret.OwnerId);
        builder
            .HasOne<Account>()
            .WithMany()
            .HasForeignKey(secret => secret.AccountKey)
            .OnDelete(DeleteBehavior.Cascade);
        builder.HasOne<Team>().WithMany().HasForeignKey(secret => secret.TeamKey).OnDelete(DeleteBehavior.Restrict);
    }

    public void Configure(EntityTypeBuilder<ActiveKey> builder)
    {
        builder.ToTable("ActiveSecretKey").HasData(new ActiveKey());
        builder.Property(active => active.Id).ValueGeneratedNever();
    }
}
