using System.Diagnostics;
using Portal.Core;

namespace Portal.Cli.Output;

/// <summary>One line on stderr that is redrawn in place, and wiped at the end. It shows only on a terminal.</summary>
internal sealed class ProgressBar(long totalBytes) : IDisposable
{
    private const int Width = 24;
    private const string ClearLine = "\r\e[K";

    private static readonly TimeSpan RedrawInterval = TimeSpan.FromMilliseconds(100);

    private readonly Stopwatch _stopwatch = Stopwatch.StartNew();
    private TimeSpan? _lastDrawnAt;
    private long _doneBytes;

    /// <summary>For a transfer that goes on from where the server says.</summary>
    public void MoveTo(long bytes) => _doneBytes = bytes;

    public void Advance(int bytes)
    {
        _doneBytes += bytes;
        if (_stopwatch.Elapsed - _lastDrawnAt < RedrawInterval || !Terminal.CanRedraw)
            return;

        _lastDrawnAt = _stopwatch.Elapsed;

        // The files of a running job can outgrow the total.
        var total = Math.Max(Math.Max(totalBytes, _doneBytes), 1);
        var bar = new string('#', (int)(Width * _doneBytes / total)).PadRight(Width, '-');
        var percent = 100 * _doneBytes / total;
        var speed = Wording.Size((long)(_doneBytes / _stopwatch.Elapsed.TotalSeconds));
        Console.Error.Write(
            $"{ClearLine}[{bar}] {percent, 3}%  {Wording.Size(_doneBytes)} of {Wording.Size(total)}, {speed}/s"
        );
    }

    public void Dispose()
    {
        if (_lastDrawnAt is not null)
            Console.Error.Write(ClearLine);
    }
}
