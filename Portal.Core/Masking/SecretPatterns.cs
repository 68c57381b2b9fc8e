using System.Runtime.CompilerServices;
using System.Text;

namespace Portal.Core.Masking;

/// <param name="Length">Of the longest pattern that starts there. 0 if only more bytes can tell.</param>
internal readonly record struct PatternMatch(int Start, int Length);

/// <summary>
/// Finds every form of some secrets in bytes. <c>SearchValues</c> cannot, since it reports neither a match's length
/// nor one that the end of the input cuts short.
/// </summary>
/// <remarks>
/// Most output holds no secret, so it is only sampled. If the shortest pattern has 12 bytes, any match covers one of
/// the four-byte groups that start at every ninth byte. Only where such a group occurs in a pattern are bytes compared.
/// </remarks>
internal sealed class SecretPatterns
{
    private const int GroupBytes = sizeof(uint);
    private const int MaxStride = 32;
    private const int HashBits = 18;

    /// <summary>Longest first.</summary>
    private readonly byte[][][] _byFirstByte;

    private readonly ulong[] _groupHashes = new ulong[(1 << HashBits) / 64];
    private readonly uint _groupMask;
    private readonly int _stride;

    public SecretPatterns(IEnumerable<string> values)
    {
        var patterns = values.SelectMany(SecretForms.Of).Distinct().Select(Encoding.UTF8.GetBytes).ToList();
        var lookup = patterns.OrderByDescending(pattern => pattern.Length).ToLookup(pattern => pattern[0]);
        _byFirstByte = [.. Enumerable.Range(0, 256).Select(first => lookup[(byte)first].ToArray())];
        IsEmpty = patterns.Count == 0;

        var shortest = patterns.Select(pattern => pattern.Length).DefaultIfEmpty(MaxStride).Min();
        var groupBytes = Math.Min(shortest, GroupBytes);
        _groupMask = uint.MaxValue >> (8 * (GroupBytes - groupBytes));
        _stride = Math.Min(shortest - groupBytes + 1, MaxStride);
        foreach (var pattern in patterns)
        {
            byte[] padded = [.. pattern.Take(_stride + GroupBytes), 0, 0, 0];
            for (var offset = 0; offset < _stride; offset++)
            {
                var hash = Hash(BitConverter.ToUInt32(padded, offset) & _groupMask);
                _groupHashes[hash / 64] |= 1UL << hash;
            }
        }
    }

    public static SecretPatterns None => field ??= new SecretPatterns([]);

    public bool IsEmpty { get; }

    /// <summary>The first match that starts at or after <paramref name="from"/>.</summary>
    /// <param name="isFinal">Whether no bytes follow, so that the start of a pattern is no match.</param>
    public PatternMatch? Find(ReadOnlySpan<byte> bytes, int from, bool isFinal)
    {
        while (from < bytes.Length)
        {
            from = SkipClean(bytes, from);
            for (var end = Math.Min(from + _stride, bytes.Length); from < end; from++)
            {
                if (LengthAt(bytes[from..], isFinal) is { } length)
                    return new PatternMatch(from, length);
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(uint group) => (int)((group * 2654435761u) >> (32 - HashBits));

    /// <summary>Skips whole strides in which no pattern can start. The last few bytes are never skipped.</summary>
    // All output passes through this loop, so it is optimised from the start, and has no bounds checks.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe int SkipClean(ReadOnlySpan<byte> bytes, int from)
    {
        var stride = _stride;
        var mask = _groupMask;
        var sample = from + stride - 1;
        fixed (byte* start = bytes)
        fixed (ulong* hashes = _groupHashes)
        {
            for (var last = bytes.Length - GroupBytes; sample <= last; sample += stride)
            {
                var hash = Hash(Unsafe.ReadUnaligned<uint>(start + sample) & mask);
                if ((hashes[hash >> 6] & (1UL << hash)) != 0)
                    break;
            }
        }

        return sample - stride + 1;
    }

    private int? LengthAt(ReadOnlySpan<byte> rest, bool isFinal)
    {
        foreach (var pattern in _byFirstByte[rest[0]])
        {
            if (rest.StartsWith(pattern))
                return pattern.Length;

            if (!isFinal && pattern.AsSpan().StartsWith(rest))
                return 0;
        }

        return null;
    }
}
