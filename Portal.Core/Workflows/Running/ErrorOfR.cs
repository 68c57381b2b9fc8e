namespace Portal.Core.Workflows.Running;

/// <summary>R ends every failure with the same line. This keeps the error that came before it.</summary>
internal sealed class ErrorOfR
{
    private const int MaxLines = 5;

    private static readonly string[] Afterwords = ["Calls:", "Backtrace:", "In addition:", "Quitting from", "Warning"];

    private readonly List<string> _lines = [];
    private bool _isOpen;

    /// <returns>The error, once R has halted.</returns>
    public string? Read(string line)
    {
        if (line == "Execution halted")
            return _lines.Count > 0 ? string.Join(' ', _lines) : null;

        if (line.StartsWith("Error", StringComparison.Ordinal))
        {
            _lines.Clear();
            _isOpen = true;
        }

        _isOpen &=
            _lines.Count < MaxLines
            && !Array.Exists(Afterwords, word => line.StartsWith(word, StringComparison.Ordinal));
        if (_isOpen)
            _lines.Add(line.Trim());

        return null;
    }
}
