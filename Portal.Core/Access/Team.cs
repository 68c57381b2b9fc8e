using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Portal.Core.Access;

/// <summary>The accounts that an admin has named, and everybody in some of the provider's groups.</summary>
internal sealed class Team
{
    public const string KeyPrefix = "team:";

    public Team(string name)
    {
        Name = name;
        FoldedName = Account.Fold(name);
    }

    /// <summary>Never used again, so a new team with an old name inherits nothing.</summary>
    public string Key { get; private set; } = $"{KeyPrefix}{Guid.NewGuid():N}";

    public string Name { get; private set; }

    public string FoldedName { get; private set; }

    public List<TeamMember> Members { get; } = [];

    public List<TeamGroup> Groups { get; } = [];
}

internal sealed record TeamMember(string TeamKey, string AccountKey);

internal sealed record TeamGroup(string TeamKey, string Name);

internal sealed class TeamTables
    : IEntityTypeConfiguration<Team>,
        IEntityTypeConfiguration<TeamMember>,
        IEntityTypeConfiguration<TeamGroup>
{
    public void Configure(EntityTypeBuilder<Team> builder)
    {
        builder.ToTable("Teams").HasKey(team => team.Key);
        builder.HasIndex(team => team.FoldedName).IsUnique();
        builder.HasMany(team => team.Members).WithOne().HasForeignKey(member => member.TeamKey);
        builder.HasMany(team => team.Groups).WithOne().HasForeignKey(group => group.TeamKey);
    }

    public void Configure(EntityTypeBuilder<TeamMember> builder)
    {
        builder.ToTable("TeamMembers").HasKey(member => new { member.TeamKey, member.AccountKey });
        builder.HasOne<Account>().WithMany().HasForeignKey(member => member.AccountKey);
    }

    public void Configure(EntityTypeBuilder<TeamGroup> builder) =>
        builder.ToTable("TeamGroups").HasKey(group => new { group.TeamKey, group.Name });
}
