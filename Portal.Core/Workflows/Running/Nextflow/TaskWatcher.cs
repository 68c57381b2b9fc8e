using System.Text;
using System.Text.RegularExpressions;
using Portal.Core.Execution;
using Portal.Core.Masking;
using Portal.Core.Workflows.Running.Steps;

namespace Portal.Core.Workflows.Running.Nextflow;

/// <summary>
/// Follows Nextflow's tasks. Its output says when one is submitted, the task's folder when it has begun, and the trace
/// file how it ended.
/// </summary>
internal sealed partial class TaskWatcher : IDisposable
{
    private const string MessageFile = "cloudgene.out";
    private const int MaxMessageBytes = 1 << 20;
    private const int ErrorBytes = 1000;
    private const int ErrorLines = 5;

    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    private readonly StepContext _context;
    private readonly string _work;
    private readonly TraceFile _trace;
    private readonly ProcessBoard _board;
    private readonly Timer _timer;
    private readonly Lock _lock = new();
    private readonly OrderedDictionary<string, NextflowTask> _tasks = [];
    private bool _hasFinished;

    public TaskWatcher(StepContext context, string work, string trace)
    {
        _context = context;
        _work = work;
        _trace = new TraceFile(trace);
        _board = new ProcessBoard(context.Step.Map);
        _timer = new Timer(_ => Update(), null, TimeSpan.Zero, Period);
    }

    public void ReadLine(string line)
    {
        if (Submitted().Match(line) is not { Success: true, Groups: var parts })
            return;

        lock (_lock)
            _tasks.TryAdd(parts["hash"].Value, new NextflowTask(parts["name"].Value, parts["hash"].Value));
    }

    /// <summary>Call it once Nextflow has ended. A second call changes nothing.</summary>
    /// <returns>The error of the last task that failed, if any did.</returns>
    public string? Finish(string launchFolder)
    {
        lock (_lock)
        {
            Update();
            if (!_hasFinished)
            {
                _hasFinished = true;

                // A pipeline's settings may have kept the trace from saying.
                foreach (var task in _tasks.Values.Where(task => task.IsOpen))
                {
                    var code = ReadEnd(FileOf(task, ".exitcode")).Trim();
                    var state = code switch
                    {
                        "" => StepState.Stopped,
                        "0" => StepState.Succeeded,
                        _ => StepState.Failed,
                    };
                    End(task, state, code);
                }

                Show();
                if (launchFolder == _context.Run.Layout.Job)
                    ReadMessages(Path.Combine(launchFolder, MessageFile));
            }

            var failed = _tasks.Values.LastOrDefault(task => task.State == StepState.Failed);
            return failed is null ? null : $"The task `{failed.Name}` failed. {failed.Error}";
        }
    }

    public void Dispose() => _timer.Dispose();

    [GeneratedRegex(@"^\[(?<hash>[0-9a-f]{2}/[0-9a-f]{6})\] (?:Submitted|Re-submitted|Cached) process > (?<name>.+)$")]
    private static partial Regex Submitted();

    private static string ReadEnd(string? path)
    {
        if (!File.Exists(path))
            return "";

        using var file = File.OpenHandle(path, share: FileShare.ReadWrite);
        var bytes = new byte[ErrorBytes];
        return Encoding.UTF8.GetString(
            bytes,
            0,
            RandomAccess.Read(file, bytes, Math.Max(0, RandomAccess.GetLength(file) - bytes.Length))
        );
    }

    private void Update()
    {
        lock (_lock)
        {
            if (_hasFinished)
                return;

            try
            {
                foreach (var (hash, name, status, exit) in _trace.ReadNew())
                {
                    _tasks.TryAdd(hash, new NextflowTask(name, hash));
                    End(
                        _tasks[hash],
                        status switch
                        {
                            "COMPLETED" or "CACHED" => StepState.Succeeded,
                            "FAILED" => StepState.Failed,
                            _ => StepState.Stopped,
                        },
                        exit
                    );
                }

                foreach (
                    var task in _tasks.Values.Where(task =>
                        task.State == StepState.Waiting && File.Exists(FileOf(task, ".command.begin"))
                    )
                )
                {
                    task.State = StepState.Running;
                }

                Show();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // Watching must not fail the step. The next look tries again.
            }
        }
    }

    private void Show() =>
        _context.Run.Progress.SetProcesses(_context.Report, _board.Summarise(_tasks.Values, _hasFinished));

    private void End(NextflowTask task, StepState state, string exitCode)
    {
        task.State = state;
        if (state == StepState.Failed)
        {
            var lines = ((string[])[".command.err", ".command.log"])
                .Select(name => LastError.LinesIn(ReadEnd(FileOf(task, name))))
                .FirstOrDefault(found => found.Length > 0)
                ?? [];
            var words = lines.Length == 0 ? "" : $" Its last words: {string.Join('\n', lines.TakeLast(ErrorLines))}";
            task.Error = SecretMasker.MaskText(
                _context.Run.Log.Secrets,
                (int.TryParse(exitCode, out _) ? $"It ended with exit code {exitCode}.{words}" : words).Trim()
            );
        }

        ReadMessages(FileOf(task, MessageFile));
        ReadMessages(FileOf(task, ".command.out"));
    }

    private void ReadMessages(string? path)
    {
        if (!File.Exists(path))
            return;

        var bytes = new byte[Math.Min(new FileInfo(path).Length, MaxMessageBytes)];
        using (var file = File.OpenHandle(path, share: FileShare.ReadWrite))
            RandomAccess.Read(file, bytes, 0);

        var output = new StepOutput(_context.Run.Progress, _context.Report, asMessage: false);
        foreach (var line in Encoding.UTF8.GetString(bytes).AsSpan().EnumerateLines())
            output.ProcessLine(line.ToString());

        output.Finish(succeeded: true);
    }

    /// <summary>Null while the task has no folder. Its hash is the start of that folder's path.</summary>
    private string? FileOf(NextflowTask task, string name)
    {
        var above = Path.Combine(_work, task.Hash[..2]);
        task.Folder ??= Directory.Exists(above)
            ? Directory.EnumerateDirectories(above, $"{task.Hash[3..]}*").FirstOrDefault()
            : null;
        return task.Folder is null ? null : Path.Combine(task.Folder, name);
    }
}
