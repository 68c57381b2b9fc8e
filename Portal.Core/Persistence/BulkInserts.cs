using Microsoft.EntityFrameworkCore;

namespace Portal.Core.Persistence;

/// <summary>Inserts many rows by SQL, without the cost of tracking them.</summary>
internal static class BulkInserts
{
    /// <summary>SQLite's driver takes quadratic time to bind them.</summary>
    private const int MaxValues = 500;

    /// <summary>Well within MySQL's packet limit.</summary>
    private const int MaxLength = 1 << 20;

    public static long LengthOf(object?[] row) =>
        row.Sum(value => (long)((value as string)?.Length ?? (value as byte[])?.Length ?? 8));

    /// <param name="rows">Values as the database stores them, in the order of the columns.</param>
    public static async Task InsertAsync(
        this PortalDb db,
        string table,
        IEnumerable<string> columns,
        IEnumerable<object?[]> rows
    )
    {
        var start = $"INSERT INTO \"{table}\" (\"{string.Join("\", \"", columns)}\") VALUES ";
        var tuples = new List<string>();
        var values = new List<object>();
        var length = 0L;
        foreach (var row in rows)
        {
            var rowLength = LengthOf(row);
            if (values.Count >= MaxValues || length + rowLength > MaxLength)
                await FlushAsync();

            tuples.Add($"({string.Join(", ", row.Select(SqlOf))})");
            length += rowLength;
        }

        await FlushAsync();

        string SqlOf(object? value)
        {
            if (value is null or int or long)
                return value is null ? "NULL" : FormattableString.Invariant($"{value}");

            values.Add(value);
            return $"{{{values.Count - 1}}}";
        }

        async Task FlushAsync()
        {
            var sql = start + string.Join(", ", tuples);
            if (tuples.Count > 0)
                await db.Database.ExecuteSqlRawAsync(sql, values);

            tuples.Clear();
            values.Clear();
            length = 0;
        }
    }
}
