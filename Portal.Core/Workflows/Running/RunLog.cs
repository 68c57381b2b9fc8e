using System.Text;
using System.Text.RegularExpressions;
using Portal.Core.Masking;

namespace Portal.Core.Workflows.Running;

/// <summary>
/// The job's stdout. All of the steps' output passes through it, so it knows the line at which each starts.
/// </summary>
internal sealed class RunLog(Stream output)
{
    private readonly Lock _lock = new();
    private readonly HashSet<string> _hiddenValues = [];
    private long _lines;
    private bool _midLine;

    /// <summary>The job's secrets. The job's filter masks the log, but not the messages that are taken from it.</summary>
    public SecretPatterns Secrets { get; init; } = SecretPatterns.None;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty)
            return;

        lock (_lock)
        {
            output.Write(bytes);
            _lines += bytes.Count((byte)'\n');
            _midLine = bytes[^1] != '\n';
        }
    }

    /// <summary>Writes a line of Portal's own, and returns its number.</summary>
    public long Say(string text)
    {
        lock (_lock)
        {
            if (_midLine)
                Write("\n"u8);

            var line = _lines + 1;
            Write(Encoding.UTF8.GetBytes($"{text}\n"));
            return line;
        }
    }

    /// <summary>Keeps a hidden input's value out of the commands that are logged from now on.</summary>
    public void Hide(string value)
    {
        if (value.Length == 0)
            return;

        // Also as it stands between single quotes.
        _hiddenValues.Add(value);
        _hiddenValues.Add(value.Replace("'", @"'\''", StringComparison.Ordinal));
    }

    /// <summary>Logs a command that is about to run.</summary>
    public void SayCommand(string command)
    {
        // Whole words only, so that a value such as 1 does not make the rest unreadable.
        foreach (var value in _hiddenValues.OrderByDescending(value => value.Length))
            command = Regex.Replace(command, $"(?<![A-Za-z0-9]|portal_){Regex.Escape(value)}(?![A-Za-z0-9])", "***");

        Say($"$ {command}");
    }

    /// <summary>For the console of a step that runs in this process.</summary>
    public TextWriter AsWriter() => new Writer(this);

    private sealed class Writer(RunLog log) : TextWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

        public override void Write(string? value) => log.Write(Encoding.GetBytes(value ?? ""));
    }
}
