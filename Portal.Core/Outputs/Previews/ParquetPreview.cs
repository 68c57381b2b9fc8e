using System.Globalization;
using System.Reflection;
using Microsoft.Win32.SafeHandles;
using Parquet;
using Parquet.Schema;

namespace Portal.Core.Outputs.Previews;

/// <summary>The first rows of a Parquet file, as text.</summary>
internal static class ParquetPreview
{
    // The library reads a column of a row group whole. So one column is read at a time, and only up to these sizes.
    private const long MaxColumnBytes = 128 << 20;
    private const long MaxGroupRows = 10_000_000;
    private const int MaxCellLength = 1000;

    private static readonly SemaphoreSlim OneAtATime = new(1);

    public static bool IsOne(string path) => path.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase);

    public static async Task<TablePreview> OfAsync(JobFile file)
    {
        using var handle = await file.OpenAsync();
        await OneAtATime.WaitAsync();
        try
        {
            return await ReadAsync(handle);
        }
        catch (Exception error) when (error is not PortalException)
        {
            // A damaged file can make the library throw anything.
            throw new PortalException(
                Refusal.Invalid,
                $"`{Path.GetFileName(file.Path)}` cannot be read as Parquet. It may be unfinished or damaged."
            );
        }
        finally
        {
            OneAtATime.Release();
        }
    }

    private static async Task<TablePreview> ReadAsync(SafeFileHandle file)
    {
        await using var stream = new FileStream(file, FileAccess.Read);
        await using var reader = await ParquetReader.CreateAsync(
            stream,
            new ParquetOptions { UseDateOnlyTypeForDates = true }
        );
        var fields = reader
            .Schema.Fields.OfType<DataField>()
            .Where(field => !field.IsArray)
            .Take(TablePreview.MaxColumns)
            .ToList();
        var rows = new List<string[]>();
        for (var index = 0; index < reader.RowGroupCount && rows.Count < TablePreview.MaxRows; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            var count = (int)Math.Min(group.RowCount, TablePreview.MaxRows - rows.Count);
            var columns = new List<string[]>();
            foreach (var field in fields)
                columns.Add(await ReadColumnAsync(group, field, count));

            rows.AddRange(Enumerable.Range(0, count).Select(row => columns.Select(column => column[row]).ToArray()));
        }

        List<string> notes = [];
        if (reader.Metadata!.NumRows > rows.Count)
            notes.Add($"Showing the first {rows.Count:N0} of {reader.Metadata.NumRows:N0} rows.");

        if (reader.Schema.Fields.Except(fields).Select(field => field.Name).ToList() is [_, ..] others)
        {
            notes.Add(
                $"Not shown, as nested or past the first {TablePreview.MaxColumns} columns: {Wording.SomeValues(others).Replace("`", "")}."
            );
        }

        return new TablePreview("", "", [], [.. fields.Select(field => field.Name)], rows, notes);
    }

    private static async Task<string[]> ReadColumnAsync(ParquetRowGroupReader group, DataField field, int count)
    {
        if (group.RowCount > MaxGroupRows || group.GetMetadata(field)?.MetaData?.TotalUncompressedSize > MaxColumnBytes)
        {
            throw new PortalException(
                Refusal.TooLarge,
                "Its row groups are too large for a preview. Download it to open it."
            );
        }

        var read = typeof(ParquetPreview).GetMethod(
            nameof(ReadValuesAsync),
            BindingFlags.NonPublic | BindingFlags.Static
        )!;
        return await (Task<string[]>)read.MakeGenericMethod(field.ClrType).Invoke(null, [group, field, count])!;
    }

    private static async Task<string[]> ReadValuesAsync<T>(ParquetRowGroupReader group, DataField field, int count)
        where T : struct
    {
        var values = new T[group.RowCount];
        var levels = new int[field.IsNullable ? values.Length : 0];
        await group.ReadRawAsync<T>(field, values, field.IsNullable ? (Memory<int>?)levels : null, null);

        // The values leave out the nulls, whose level is 0.
        var cells = new string[count];
        for (var (row, next) = (0, 0); row < count; row++)
            cells[row] = field.IsNullable && levels[row] == 0 ? "" : TextOf(values[next++]);

        return cells;
    }

    private static string TextOf(object value)
    {
        var text = value switch
        {
            bool flag => flag ? "true" : "false",
            DateOnly date => $"{date:O}",
            DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
            ReadOnlyMemory<byte> bytes => Convert.ToHexStringLower(bytes.Span[..Math.Min(bytes.Length, MaxCellLength)]),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
        return text.Length > MaxCellLength ? $"{text[..MaxCellLength]}…" : text;
    }
}
