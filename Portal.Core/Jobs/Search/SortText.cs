namespace Portal.Core.Jobs.Search;

/// <summary>The form of a name that lists are sorted by, so that "Zebra" comes after "apple".</summary>
internal static class SortText
{
    /// <summary>The columns of a job that have a copy in this form.</summary>
    public static readonly string[] Columns =
    [
        nameof(Job.Name),
        nameof(Job.User),
        nameof(Job.ClusterName),
        nameof(Job.CommandName),
    ];

    /// <summary>The column that holds the copy. Null if there is none.</summary>
    public static string? ColumnFor(string column) => Columns.Contains(column) ? $"Sort{column}" : null;

    /// <summary>Only A to Z change, as with SQL's <c>lower</c>, which made the copies of older jobs.</summary>
    public static string Of(string text) =>
        string.Concat(text.Select(letter => char.IsAsciiLetterUpper(letter) ? char.ToLowerInvariant(letter) : letter));
}
