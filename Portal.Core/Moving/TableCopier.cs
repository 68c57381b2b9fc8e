using System.Data.Common;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Portal.Core.Persistence;

namespace Portal.Core.Moving;

/// <summary>Copies rows as they are stored, so that it needs to know no feature, and rewrites no JSON.</summary>
/// <param name="adapt">Gets each value with its <c>Table.Column</c>, and returns what the target is to hold.</param>
internal sealed class TableCopier(PortalDb source, PortalDb target, Func<string, object?, object?> adapt)
{
    private const int RowsAtOnce = 1000;
    private const int BytesAtOnce = 8 << 20;

    /// <summary>Each comes after those that it refers to.</summary>
    public static List<ITable> TablesOf(PortalDb db)
    {
        static int DepthOf(ITable table) =>
            table.ForeignKeyConstraints.Select(key => DepthOf(key.PrincipalTable) + 1).DefaultIfEmpty().Max();

        return [.. db.Model.GetRelationalModel().Tables.OrderBy(DepthOf)];
    }

    public static Task<long> CountAsync(PortalDb db, ITable table)
    {
        var sql = $"""SELECT COUNT(*) AS "Value" FROM "{table.Name}" """;
        return db.Database.SqlQueryRaw<long>(sql).SingleAsync();
    }

    /// <summary>Rows may still name a deleted one by its number, which must therefore never be given out again.</summary>
    public async Task CopyNumberingAsync(ITable table)
    {
        if (
            table.PrimaryKey?.Columns
                is not [{ PropertyMappings: [{ Property.ValueGenerated: ValueGenerated.OnAdd }, ..] } key]
            || key.ProviderClrType != typeof(long)
        )
        {
            return;
        }

        if (await source.GetLastNumberAsync(table.Name, key.Name) is > 0 and var last)
            await target.SetLastNumberAsync(table.Name, key.Name, last);
    }

    /// <param name="progress">Gets the number of rows copied so far.</param>
    public async Task CopyAsync(ITable table, Action<long> progress, CancellationToken cancellation)
    {
        var columns = table.Columns.ToList();
        var names = columns.ConvertAll(column => column.Name);
        var targetTable = target.Model.GetRelationalModel().FindTable(table.Name, null)!;
        var readers = columns.ConvertAll(column => ReaderOf(column, targetTable.FindColumn(column.Name)!));

        await using var query = source.Database.GetDbConnection().CreateCommand();
        query.CommandText = $"SELECT \"{string.Join("\", \"", names)}\" FROM \"{table.Name}\"";
        query.CommandTimeout = 0;
        await using var reader = await query.ExecuteReaderAsync(cancellation);
        var copied = 0L;
        while (await NextRowsAsync(reader, readers, cancellation) is { Count: > 0 } rows)
        {
            await target.InsertAsync(table.Name, names, rows);
            copied += rows.Count;
            progress(copied);
        }
    }

    private static async Task<List<object?[]>> NextRowsAsync(
        DbDataReader reader,
        List<Func<DbDataReader, int, object?>> readers,
        CancellationToken cancellation
    )
    {
        var rows = new List<object?[]>();
        var length = 0L;
        while (rows.Count < RowsAtOnce && length < BytesAtOnce && await reader.ReadAsync(cancellation))
        {
            rows.Add([.. readers.Select((read, at) => read(reader, at))]);
            length += BulkInserts.LengthOf(rows[^1]);
        }

        return rows;
    }

    /// <summary>PostgreSQL has arrays of text, where the others hold JSON.</summary>
    private static bool IsArray(IColumn column) => column.StoreType.EndsWith("[]", StringComparison.Ordinal);

    private Func<DbDataReader, int, object?> ReaderOf(IColumn from, IColumn to)
    {
        var type = Nullable.GetUnderlyingType(from.ProviderClrType) ?? from.ProviderClrType;
        Func<DbDataReader, int, object?> read = (IsArray(from), IsArray(to)) switch
        {
            (true, false) => (row, at) => JsonSerializer.Serialize(row.GetFieldValue<string[]>(at)),
            (false, true) => (row, at) => JsonSerializer.Deserialize<string[]>(row.GetString(at)),
            _ when type == typeof(bool) => (row, at) => row.GetBoolean(at),
            _ when type == typeof(Guid) => (row, at) => row.GetGuid(at),
            _ when type == typeof(DateOnly) => (row, at) => row.GetFieldValue<DateOnly>(at),
            _ => (row, at) => row.GetValue(at),
        };
        var name = $"{from.Table.Name}.{from.Name}";
        return (row, at) => adapt(name, row.IsDBNull(at) ? null : read(row, at));
    }
}
