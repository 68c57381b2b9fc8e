using System.Text;
using System.Text.Unicode;

namespace Portal.Core.Differences;

internal static class FileText
{
    /// <summary>A longer file is shown and compared only by its size and checksum.</summary>
    public const int MaxBytes = 1 << 20;

    /// <summary>Text that gives the same bytes again, a byte-order mark included. Null for anything else.</summary>
    public static string? Of(ReadOnlySpan<byte> bytes) =>
        bytes.Length <= MaxBytes && Utf8.IsValid(bytes) && !bytes.Contains((byte)0)
            ? Encoding.UTF8.GetString(bytes)
            : null;

    /// <summary>What stands for a file that is not shown.</summary>
    public static string Summary(long size, string sha256) => $"{Wording.Size(size)}, SHA-256 {sha256[..12]}…";
}
