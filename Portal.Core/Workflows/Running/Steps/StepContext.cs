using Portal.Core.Jobs.Arguments;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running.Hadoop;
using Portal.Steps;

namespace Portal.Core.Workflows.Running.Steps;

/// <summary>One step while it runs. A step fails by throwing a <see cref="WorkflowException"/>.</summary>
internal sealed record StepContext(RunContext Run, RunningApp App, StepDefinition Step, StepReport Report)
{
    private const int SignalExitBase = 128;
    private const int MaxLastWords = 500;

    public void Say(MessageKind kind, string message)
    {
        Run.Log.Say(message);
        Run.Progress.AddMessage(Report, kind, message);
    }

    /// <summary>Runs the step's program to its end.</summary>
    /// <param name="shown">The text to log in place of the command line.</param>
    /// <param name="outside">What the program is known to start outside the job's processes.</param>
    public void Execute(
        IReadOnlyList<string> command,
        string? folder = null,
        string? shown = null,
        OutsideWork? outside = null,
        Action<string>? onLine = null
    )
    {
        Run.Log.SayCommand(shown ?? string.Join(' ', command.Select(ShellText.QuoteIfNeeded)));
        var output = new StepOutput(Run.Progress, Report, Step.Flag("stdout"));
        outside ??= new OutsideWork(Run);
        var clusterJobs = new ClusterJobs(Run.Programs, outside);
        using var child = new ChildProcess(new Launch(command, folder ?? App.Folder, App.Environment), Run.Log, line =>
        {
            clusterJobs.ProcessLine(line);
            output.ProcessLine(line);
            onLine?.Invoke(line);
        });

        // Cancel as soon as the run is stopped: the client may take longer to exit than the kill's grace period.
        int code;
        using (Run.Stop.Register(() => outside.Cancel(clientEnded: false)))
            code = child.Wait(Run.Stop);

        // A client that failed may only have lost its connection.
        if (code == 0 && !Run.Stop.IsCancellationRequested)
            outside.ForgetAll();
        else
            outside.Cancel(clientEnded: true);

        output.Finish(code == 0);
        Check(code, "It", output.LastLine);
    }

    /// <param name="who">The subject of the error message, such as "The mapper".</param>
    public void Check(int exitCode, string who, string? lastLine)
    {
        // A kill signals every process of the job, so the step may die before the runner gets its own signal. Wait
        // briefly for that.
        if (exitCode != 0)
            Run.Stop.WaitHandle.WaitOne(exitCode > SignalExitBase ? 500 : 20);

        Run.Stop.ThrowIfCancellationRequested();
        if (exitCode == 0)
            return;

        // Strip the job's long paths, so that shortening the message does not cut off the cause.
        var words = lastLine
            ?.Replace($"{App.Folder}/", "", StringComparison.Ordinal)
            .Replace($"{Run.Layout.Job}/", "", StringComparison.Ordinal);
        var detail = words is null ? "" : $" Its last words: {RunReportWriter.Shorten(words, MaxLastWords)}";
        throw new WorkflowException($"{who} ended with exit code {exitCode}.{detail}");
    }
}
