using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Persistence;

namespace Portal.Core.Access;

/// <summary>
/// A person whom the provider has signed in, or a service with a token or a certificate. Names are unique.
/// </summary>
internal sealed class Account
{
    public required string Key { get; init; }

    public string Name { get; private set; } = "";

    /// <summary>The name in lower case, so that <c>Ada</c> cannot pass for <c>ada</c>.</summary>
    public string FoldedName { get; private set; } = "";

    public required bool IsService { get; init; }

    /// <summary>
    /// The account's highest role. A person's comes from their latest sign-in, and is null if that was refused.
    /// </summary>
    public Role? Role { get; set; }

    public DateTimeOffset? LastSignIn { get; set; }

    /// <summary>The address that the provider gave at the latest sign-in. Null if it gave none.</summary>
    public string? Email { get; set; }

    /// <summary>The provider's groups at the latest sign-in. Null if there was none.</summary>
    public IReadOnlyList<string>? Groups { get; set; }

    /// <summary>The keys of those who may read a new job of the account's, unless its request names others.</summary>
    public IReadOnlyList<string>? DefaultShares { get; set; }

    public static string Fold(string name) => name.ToLowerInvariant();

    public void Rename(string name)
    {
        Name = name;
        FoldedName = Fold(name);
    }

    /// <summary>The account as a caller in this role, or in its own if that is lower. Null if it has no role.</summary>
    public Caller? As(Role role) => Role is { } most ? new Caller(Key, Name, role < most ? role : most) : null;
}

internal sealed class AccountTable : IEntityTypeConfiguration<Account>
{
    public void Configure(EntityTypeBuilder<Account> builder)
    {
        builder.ToTable("Accounts").HasKey(account => account.Key);
        builder.HasIndex(account => account.FoldedName).IsUnique();
        builder.Property(account => account.Groups).AsJson();
        builder.Property(account => account.DefaultShares).AsJson();
    }
}
