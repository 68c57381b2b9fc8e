using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Portal.Steps;

namespace Portal.Core.Workflows.Running;

/// <summary>Reads the lines that a step prints, for messages (<c>::warning::text</c>), counters and progress.</summary>
/// <param name="asMessage">Whether the other lines together become the step's message.</param>
internal sealed partial class StepOutput(RunReportWriter progress, StepReport step, bool asMessage)
{
    private readonly StringBuilder _plain = new();
    private readonly Lock _lock = new();
    private readonly ErrorOfR _errorOfR = new();
    private (MessageKind Kind, StringBuilder Text)? _group;

    /// <summary>Often says why a step failed.</summary>
    public string? LastLine { get; private set; }

    public void ProcessLine(string line)
    {
        lock (_lock)
        {
            if (Command().Match(line) is { Success: true } command)
            {
                HandleCommand(
                    command.Groups["name"].Value,
                    command.Groups["settings"].Value,
                    command.Groups["text"].Value
                );
            }
            else if (_group is var (_, text))
            {
                Collect(text, line);
            }
            else
            {
                ProcessPlainLine(line);
            }
        }
    }

    public void Finish(bool succeeded)
    {
        lock (_lock)
        {
            EndGroup();
            if (_plain.Length > 0)
                progress.AddMessage(step, succeeded ? MessageKind.Ok : MessageKind.Error, _plain.ToString());
        }
    }

    private static void Collect(StringBuilder text, string line)
    {
        if (text.Length <= RunReportWriter.MaxMessageLength)
            text.Append(line).Append('\n');
    }

    private static MessageKind KindOf(string? name) =>
        name switch
        {
            "warning" => MessageKind.Warning,
            "error" => MessageKind.Error,
            _ => MessageKind.Ok,
        };

    private void ProcessPlainLine(string line)
    {
        if (asMessage)
            Collect(_plain, line);
        else if (!string.IsNullOrWhiteSpace(line))
            LastLine = _errorOfR.Read(line) ?? line;

        if (MapReduceProgress().Match(line) is { Success: true } percent)
        {
            progress.SetProgress(
                step,
                percent.Groups.Values.Skip(1).Sum(part => int.Parse(part.ValueSpan, CultureInfo.InvariantCulture))
                    / 200.0
            );
        }
        else if (
            line.StartsWith("reporter:counter:", StringComparison.Ordinal)
            && line.Split(',') is [_, var counter, var amount]
        )
        {
            progress.AddToCounter(counter, amount);
        }
    }

    private void HandleCommand(string name, string settings, string text)
    {
        string? Setting(string key) =>
            settings
                .Split(',')
                .Select(pair => pair.Split('=', 2, StringSplitOptions.TrimEntries))
                .FirstOrDefault(pair => pair[0] == key)
                ?[^1];

        switch (name)
        {
            case "message" or "notice" or "warning" or "error":
                progress.AddMessage(step, KindOf(name), text);
                break;
            case "group":
                EndGroup();
                _group = (KindOf(Setting("type")), new StringBuilder(text.Length > 0 ? $"{text}\n" : ""));
                break;
            case "endgroup":
                EndGroup();
                break;
            case "set-counter" or "inc-counter" when Setting("name") is { } counter:
                progress.AddToCounter(counter, text);
                break;
            case "set-value" or "set-value-and-submit" when Setting("name") is { } value:
                progress.SetValue(value, _ => text);
                break;
            case "progress" when double.TryParse(text.TrimEnd('%'), CultureInfo.InvariantCulture, out var percent):
                progress.SetProgress(step, percent / 100);
                break;
        }
    }

    private void EndGroup()
    {
        if (_group is var (kind, text))
            progress.AddMessage(step, kind, text.ToString());

        _group = null;
    }

    [GeneratedRegex(@"^::(?<name>[a-z-]+)(?: (?<settings>.*?))?::(?<text>.*)$")]
    private static partial Regex Command();

    [GeneratedRegex(@" map ([0-9]{1,3})% +reduce ([0-9]{1,3})%")]
    private static partial Regex MapReduceProgress();
}
