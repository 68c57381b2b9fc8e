using System.Text;
using System.Text.Json;
using Microsoft.Win32.SafeHandles;
using Portal.Core.Tables;

namespace Portal.Core.Outputs.Results;

/// <summary>What one pass over a finished table has found: its columns, its number of rows, and where some of those start.</summary>
internal sealed class ResultTable
{
    private const int RowsPerMark = 1024;
    private const int MaxJsonColumns = 1000;

    private readonly string _format;
    private readonly List<long> _marks = [];
    private readonly OrderedDictionary<string, int> _jsonColumns = [];

    /// <param name="maxRows">Where to stop, for a preview.</param>
    public ResultTable(SafeFileHandle file, string format, CancellationToken cancellation, long maxRows = long.MaxValue)
    {
        _format = format;
        var reader = new RecordReader(file, format, 0);
        var header = format != "json" && reader.TryRead(out var first) ? CellsOf(first) : [];
        for (var start = reader.Offset; RowCount < maxRows && reader.TryRead(out var row); start = reader.Offset)
        {
            if (RowCount++ % RowsPerMark == 0)
            {
                _marks.Add(start);
                cancellation.ThrowIfCancellationRequested();
            }

            if (format == "json")
                AddColumnsOf(row);
        }

        Header = format == "json" ? [.. _jsonColumns.Keys] : header;
    }

    public IReadOnlyList<string> Header { get; }

    public long RowCount { get; }

    /// <summary>Each has the cells that it was written with, which may be more or fewer than the header's.</summary>
    /// <param name="from">From 0.</param>
    public IEnumerable<string[]> Rows(SafeFileHandle file, long from)
    {
        if (from >= RowCount)
            yield break;

        var reader = new RecordReader(file, _format, _marks[(int)(from / RowsPerMark)]);
        for (var number = from - (from % RowsPerMark); number < RowCount && reader.TryRead(out var row); number++)
        {
            if (number >= from)
                yield return CellsOf(row);
        }
    }

    private static List<(string Name, string Text)> PropertiesOf(ReadOnlySpan<byte> row)
    {
        try
        {
            return
            [
                .. JsonElement
                    .Parse(row)
                    .EnumerateObject()
                    .Select(property =>
                        (
                            property.Name,
                            property.Value.ValueKind switch
                            {
                                JsonValueKind.String => property.Value.GetString()!,
                                JsonValueKind.Null => "",
                                _ => property.Value.GetRawText(),
                            }
                        )
                    ),
            ];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new PortalException(
                Refusal.Invalid,
                $"The row {Wording.Quote(Encoding.UTF8.GetString(row))} is not valid JSON. Read it as text."
            );
        }
    }

    private void AddColumnsOf(ReadOnlySpan<byte> row)
    {
        foreach (var (name, _) in PropertiesOf(row))
            _jsonColumns.TryAdd(name, _jsonColumns.Count);

        if (_jsonColumns.Count > MaxJsonColumns)
        {
            throw new PortalException(
                Refusal.TooLarge,
                $"Its objects have over {MaxJsonColumns:N0} different keys. Read it as text."
            );
        }
    }

    private string[] CellsOf(ReadOnlySpan<byte> row)
    {
        if (_format == "tsv")
            return Encoding.UTF8.GetString(row).Split('\t');

        if (_format == "csv")
        {
            return
            [
                .. new DelimitedText(Encoding.UTF8.GetString(row), ',') { EndsAtLineBreak = false }
                    .Records()
                    .FirstOrDefault()
                    ?.Cells
                    ?? [""],
            ];
        }

        var cells = Enumerable.Repeat("", _jsonColumns.Count).ToArray();
        foreach (var (name, text) in PropertiesOf(row))
            cells[_jsonColumns[name]] = text;

        return cells;
    }
}
