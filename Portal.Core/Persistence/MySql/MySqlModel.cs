using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;

namespace Portal.Core.Persistence.MySql;

/// <summary>Fits the features' tables to MySQL, whose indexes hold at most 768 characters and cannot be partial.</summary>
internal static partial class MySqlModel
{
    private const int MaxIndexChars = 760;
    private const int EnumChars = 24;
    private const int ShortChars = 50;
    private const int NameChars = 680;

    /// <summary>Those that share a key with a name. Portal makes them, or limits them to 50 characters.</summary>
    private static readonly string[] ShortColumns =
    [
        "Teams.Key",
        "TeamMembers.TeamKey",
        "TeamGroups.TeamKey",
        "Workflows.Id",
        "JobTallies.Period",
        "SavedJobGrants.May",
    ];

    public static void FitToMySql(this ModelBuilder model)
    {
        // Each table takes the database's character set, and with it the database's collation.
        model.HasCharSet(null, DelegationModes.ApplyToAll);
        foreach (var entity in model.Model.GetEntityTypes())
        {
            foreach (var property in entity.GetProperties())
                SetLength(property);

            foreach (var index in entity.GetIndexes().Where(index => index.GetFilter() is not null).ToList())
                ReplaceFilter(entity, index);

            foreach (var index in entity.GetIndexes())
                SetPrefixes(index);
        }
    }

    private static void SetLength(IMutableProperty property)
    {
        var table = property.DeclaringType.GetTableName();
        if ((Nullable.GetUnderlyingType(property.ClrType) ?? property.ClrType).IsEnum)
            property.SetMaxLength(EnumChars);
        else if (property.ClrType != typeof(string))
            return;
        else if (ShortColumns.Contains($"{table}.{property.Name}"))
            property.SetMaxLength(ShortChars);
        else if (NeedsWholeIndex(property, table))
            property.SetMaxLength(NameChars);
        else
            property.SetColumnType("longtext");
    }

    /// <summary>An index on the start of a text can find rows, but can neither keep them unique nor sort the job list.</summary>
    private static bool NeedsWholeIndex(IMutableProperty property, string? table) =>
        property.IsKey()
        || property.IsForeignKey()
        || property
            .GetContainingIndexes()
            .Any(index => index.IsUnique || (table == "Jobs" && index.Properties[0] == property));

    /// <summary>The columns that the filter holds to one value come first instead, which finds the same few rows.</summary>
    private static void ReplaceFilter(IMutableEntityType entity, IMutableIndex index)
    {
        var leading = FixedColumn()
            .Matches(index.GetFilter()!)
            .Select(match => entity.GetProperty(match.Groups[1].Value))
            .Except(index.Properties)
            .ToList();
        index.SetFilter(null);
        if (leading.Count == 0)
            return;

        entity.RemoveIndex(index);
        entity.AddIndex([.. leading, .. index.Properties], index.Name!);
    }

    private static void SetPrefixes(IMutableIndex index)
    {
        static bool IsText(IMutableProperty property) => property.GetColumnType() == "longtext";

        var texts = index.Properties.Count(IsText);
        if (texts == 0)
            return;

        var room = MaxIndexChars - index.Properties.Sum(property => property.GetMaxLength() ?? 0);
        var prefix = Math.Min(room / texts, 200);
        index.SetPrefixLength([.. index.Properties.Select(property => IsText(property) ? prefix : 0)]);
    }

    [GeneratedRegex(
        """
            "(\w+)"(?! IS NOT NULL)
            """
    )]
    private static partial Regex FixedColumn();
}
