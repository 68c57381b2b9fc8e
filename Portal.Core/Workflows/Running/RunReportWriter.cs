using System.Globalization;
using System.Text.Json;
using Portal.Core.Masking;
using Portal.Steps;

namespace Portal.Core.Workflows.Running;

/// <summary>
/// Keeps the report's file up to date, a few times a second at most, and within a size that the server will read.
/// </summary>
internal sealed class RunReportWriter : IDisposable
{
    public const int MaxMessageLength = 4000;

    private const int MaxMessagesPerStep = 100;
    private const int MaxValues = 100;
    private const int MaxNameLength = 200;

    private static readonly TimeSpan SavePeriod = TimeSpan.FromMilliseconds(200);

    private readonly RunReport _report = new();
    private readonly Lock _lock = new();
    private readonly string _file;
    private readonly SecretPatterns _secrets;
    private readonly Timer _saver;
    private int _messageBudget = 500_000;
    private bool _changed = true;

    public RunReportWriter(string file, SecretPatterns secrets)
    {
        _file = file;
        _secrets = secrets;
        _saver = new Timer(_ => Save(), null, SavePeriod, SavePeriod);
    }

    public static string Shorten(string text, int length = MaxNameLength) =>
        text.Length <= length ? text : $"{text[..length]}…";

    public void Change(Action<RunReport> change)
    {
        lock (_lock)
        {
            change(_report);
            _changed = true;
        }
    }

    public void AddMessage(StepReport step, MessageKind kind, string text) =>
        Change(_ =>
        {
            var message = new StepMessage(kind, Shorten(Mask(text).Trim(), MaxMessageLength));
            var more = new StepMessage(MessageKind.Warning, "Further messages are in the log.");
            var stepHasRoom = step.Messages.Count < MaxMessagesPerStep;
            if (stepHasRoom)
                _messageBudget -= message.Text.Length + 30;

            if (stepHasRoom && _messageBudget > 0)
                step.Messages.Add(message);
            else if (!step.Messages.Contains(more))
                step.Messages.Add(more);
        });

    /// <summary>Keeps the first.</summary>
    public void SetError(string message) => Change(report => report.Error ??= Mask(message));

    public void SetProgress(StepReport step, double fraction) =>
        Change(_ => step.Progress = double.IsFinite(fraction) ? Math.Clamp(fraction, 0, 1) : null);

    public void SetProcesses(StepReport step, List<ProcessReport> processes) =>
        Change(_ =>
            step.Processes = processes.ConvertAll(process =>
                process with
                {
                    Tasks = process.Tasks.ConvertAll(task => task with { Name = Mask(task.Name) }),
                }
            )
        );

    public void SetValue(string name, Func<string?, string> next) =>
        Change(report =>
        {
            name = Shorten(Mask(name));
            if (report.Values.Count < MaxValues || report.Values.ContainsKey(name))
                report.Values[name] = Shorten(Mask(next(report.Values.GetValueOrDefault(name))));
        });

    public void AddToCounter(string name, string amount) =>
        SetValue(name, sum => (Number(sum) + Number(amount)).ToString(CultureInfo.InvariantCulture));

    public void Dispose()
    {
        _saver.Dispose();
        Save();
    }

    public void Save()
    {
        lock (_lock)
        {
            if (!_changed)
                return;

            try
            {
                // Write and then rename, so that the server never reads a partial file.
                File.WriteAllBytes(
                    $"{_file}.new",
                    JsonSerializer.SerializeToUtf8Bytes(_report, RunJson.Default.RunReport)
                );
                File.Move($"{_file}.new", _file, overwrite: true);
                _changed = false;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // Failing to save the report, as on a full disk, must not fail the steps. The next tick retries.
            }
        }
    }

    // Always before shortening, which could leave the start of a secret.
    private string Mask(string text) => SecretMasker.MaskText(_secrets, text);

    private static Int128 Number(string? text) =>
        Int128.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : 0;
}
