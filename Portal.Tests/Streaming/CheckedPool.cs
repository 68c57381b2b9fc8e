using System.Buffers;
using System.Collections.Concurrent;

namespace Portal.Tests.Streaming;

/// <summary>Notices a leak or a second return, and spoils returned arrays so that a later use shows.</summary>
internal sealed class CheckedPool : ArrayPool<byte>
{
    private readonly ConcurrentDictionary<byte[], bool> _lent = new();

    public int Outstanding => _lent.Count;

    public override byte[] Rent(int minimumLength)
    {
        var array = new byte[minimumLength + (minimumLength % 7)];
        _lent[array] = true;
        return array;
    }

    public override void Return(byte[] array, bool clearArray = false)
    {
        Assert.True(_lent.TryRemove(array, out _), "Returned an array that was not on loan.");
        Array.Fill(array, (byte)0xEE);
    }
}
