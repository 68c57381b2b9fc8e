using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Templates;

namespace Portal.Core.Workflows.Running.Nextflow;

/// <param name="name">Its process, and in brackets its tag.</param>
/// <param name="hash">Such as <c>3f/a2b4c1</c>.</param>
internal sealed class NextflowTask(string name, string hash)
{
    public string Name => name;

    public string Hash => hash;

    public string Process { get; } = name.Split(" (")[0];

    public StepState State { get; set; }

    public string? Error { get; set; }

    public string? Folder { get; set; }

    public bool IsOpen => State is StepState.Waiting or StepState.Running;
}

/// <summary>Arranges tasks by a step's <c>processes</c> and <c>groups</c>. Processes that it does not name come last.</summary>
internal sealed class ProcessBoard
{
    private readonly List<(string Process, ProcessReport Report)> _declared;

    public ProcessBoard(YamlMap step)
    {
        var groups = step.Maps("groups").Select(group => (Id: Text(group, "id"), Label: Text(group, "label"))).ToList();
        _declared =
        [
            .. from process in step.Maps("processes")
            let name = Text(process, "process") ?? ""
            let place = groups.FindIndex(known => known.Id == Text(process, "group"))
            orderby place
            select (
                name,
                new ProcessReport(Text(process, "label") ?? name)
                {
                    Group = place < 0 ? null : groups[place].Label ?? groups[place].Id,
                    View = Text(process, "view") ?? ProcessReport.ListView,
                }
            ),
        ];

        static string? Text(YamlMap map, string key) =>
            map.Text(key) is { } text ? RunReportWriter.Shorten(Marks.Plain(text)) : null;
    }

    public List<ProcessReport> Summarise(IEnumerable<NextflowTask> tasks, bool hasEnded)
    {
        // Within a named workflow, a process is called OUTER:INNER.
        var byProcess = tasks.ToLookup(task => task.Process);
        var declaredAs = byProcess.ToLookup(same =>
            _declared.FindIndex(known => $":{same.Key}".EndsWith($":{known.Process}", StringComparison.Ordinal))
        );
        var declared = _declared.Select(
            (known, index) => Fill(known.Report, [.. declaredAs[index].SelectMany(same => same)], hasEnded)
        );
        var others = declaredAs[-1]
            .Select(same =>
                Fill(
                    new ProcessReport(RunReportWriter.Shorten(same.Key))
                    {
                        Group = _declared.Count > 0 ? "Other processes" : null,
                        View = "label",
                    },
                    [.. same],
                    hasEnded
                )
            );
        return [.. declared.Concat(others).Take(RunReport.MaxProcesses)];
    }

    private static ProcessReport Fill(ProcessReport report, List<NextflowTask> tasks, bool hasEnded)
    {
        // A task that was tried again counts by its last try.
        var latest = tasks
            .Where(
                (task, index) =>
                    task.State != StepState.Failed || tasks.FindIndex(index + 1, later => later.Name == task.Name) < 0
            )
            .ToList();
        int Count(StepState state) => latest.Count(task => task.State == state);
        var listed = latest
            .Where(task => report.View == ProcessReport.ListView || task.State == StepState.Failed)
            .OrderBy(task => task.State != StepState.Failed)
            .Take(RunReport.MaxTasksPerProcess);
        return report with
        {
            State =
                Array.FindAll(
                    [StepState.Running, StepState.Failed, StepState.Waiting, StepState.Stopped, StepState.Succeeded],
                    state => Count(state) > 0
                )
                    is [var first, ..]
                    ? first
                : hasEnded ? StepState.Skipped
                : StepState.Waiting,
            Waiting = Count(StepState.Waiting),
            Running = Count(StepState.Running),
            Done = Count(StepState.Succeeded),
            Failed = Count(StepState.Failed),
            Tasks =
            [
                .. listed.Select(task => new TaskReport(RunReportWriter.Shorten(task.Name), task.State, task.Error)),
            ],
        };
    }
}
