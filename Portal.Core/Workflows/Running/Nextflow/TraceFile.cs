using System.Text;
using System.Text.RegularExpressions;

namespace Portal.Core.Workflows.Running.Nextflow;

/// <summary>Nextflow's trace, which gets a row for each task that has ended.</summary>
internal sealed partial class TraceFile(string path)
{
    private const int MaxBytesAtOnce = 16 << 20;

    private long _offset;
    private string[]? _header;
    private char _separator;

    /// <summary>The rows that were completed since the last call. A pipeline may set other columns, so they go by name.</summary>
    public List<(string Hash, string Name, string Status, string Exit)> ReadNew()
    {
        var rows = new List<(string, string, string, string)>();
        foreach (var line in ReadNewLines())
        {
            if (_header is null)
            {
                _separator = line.Contains('\t') ? '\t' : ',';
                _header = line.Split(_separator);
                continue;
            }

            var cells = line.Split(_separator);
            if (TaskHash().IsMatch(Cell("hash")) && Cell("status").Length > 0)
            {
                rows.Add(
                    (Cell("hash"), Cell("name") is [_, ..] name ? name : Cell("process"), Cell("status"), Cell("exit"))
                );
            }

            string Cell(string column) => cells.ElementAtOrDefault(Array.IndexOf(_header, column)) ?? "";
        }

        return rows;
    }

    [GeneratedRegex(@"^[0-9a-f]{2}/[0-9a-f]{6}\z")]
    private static partial Regex TaskHash();

    private string[] ReadNewLines()
    {
        if (!File.Exists(path))
            return [];

        using var file = File.OpenHandle(path, share: FileShare.ReadWrite);
        var bytes = new byte[Math.Clamp(RandomAccess.GetLength(file) - _offset, 0, MaxBytesAtOnce)];
        var whole = bytes.AsSpan(0, RandomAccess.Read(file, bytes, _offset)).LastIndexOf((byte)'\n') + 1;
        _offset += whole;
        return Encoding.UTF8.GetString(bytes, 0, whole).Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
