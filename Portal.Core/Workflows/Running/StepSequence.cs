using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running.Downloads;
using Portal.Core.Workflows.Running.Steps;
using Portal.Core.Workflows.Templates;
using Portal.Steps;

namespace Portal.Core.Workflows.Running;

/// <summary>
/// Runs a workflow's setups, then its steps, one at a time and up to the first failure, and then its <c>onFailure</c>.
/// </summary>
internal sealed class StepSequence(RunContext run, OutputPublisher outputs)
{
    // The next step's index in the report. An included workflow's steps are inserted among its parent's.
    private int _next;

    /// <summary>A step that only includes a workflow does not count.</summary>
    public bool HasRunAny { get; private set; }

    /// <returns>Why it failed. Null when it succeeded.</returns>
    public string? Run(RunningApp app) => Run([app]);

    private string? Run(IReadOnlyList<RunningApp> chain)
    {
        var app = chain[^1];
        var depth = chain.Count - 1;
        var steps = app.ReadSteps();
        var setups = AddToReport(steps.Setups, depth, _next);
        var main = AddToReport(steps.Main, depth, _next + setups.Count);

        var failure = RunAll(chain, setups);
        if (failure is null && setups.Count > 0)
        {
            // Read again, so that a loop finds the files that the setups wrote.
            steps = app.ReadSteps();
            run.Progress.Change(report => report.Steps.RemoveRange(_next, main.Count));
            main = AddToReport(steps.Main, depth, _next);
        }

        failure = RunAll(chain, main, failure);
        if (failure is not null && steps.OnFailure is { } onFailure)
            RunAll(chain, AddToReport([onFailure], depth, _next));

        return failure;
    }

    private List<(StepDefinition Step, StepReport Report)> AddToReport(
        IReadOnlyList<StepDefinition> steps,
        int depth,
        int at
    )
    {
        var added = steps
            .Select(step => (Step: step, Report: new StepReport(RunReportWriter.Shorten(step.Name), depth)))
            .ToList();
        run.Progress.Change(report =>
        {
            if (report.Steps.Count + steps.Count > RunReport.MaxSteps)
                throw RunLimits.TooManySteps();

            report.Steps.InsertRange(at, added.Select(step => step.Report));
        });
        return added;
    }

    private string? RunAll(
        IReadOnlyList<RunningApp> chain,
        List<(StepDefinition Step, StepReport Report)> steps,
        string? failure = null
    )
    {
        foreach (var (step, report) in steps)
        {
            _next++;
            run.Stop.ThrowIfCancellationRequested();
            if (failure is null)
                failure = RunOne(chain, new StepContext(run, chain[^1], step, report));
            else
                run.Progress.Change(_ => report.State = StepState.Skipped);
        }

        return failure;
    }

    private string? RunOne(IReadOnlyList<RunningApp> chain, StepContext context)
    {
        var step = context.Step;
        var report = context.Report;
        var line = run.Log.Say($"==> {report.Name.ReplaceLineEndings(" ")}");
        run.Progress.Change(_ =>
        {
            report.State = StepState.Running;
            report.Started = DateTimeOffset.UtcNow;
            report.LogLine = line;
        });
        var state = StepState.Failed;
        try
        {
            if (step.Kind == StepKind.Workflow)
            {
                var included = IncludedStep.Open(context, [.. chain.Select(app => app.Manifest)]);
                if (Run([.. chain, included]) is { } failure)
                    return failure;
            }
            else
            {
                HasRunAny = true;
                StepLauncher.Run(context);
            }

            if (chain.Count == 1)
                outputs.PublishEarly(Marks.In(step.Map.Text("generates") ?? "").Select(value => value.Text));

            state = StepState.Succeeded;
            return null;
        }
        catch (Exception error) when (RunContext.IsExpected(error))
        {
            run.Stop.ThrowIfCancellationRequested();
            run.Log.Say(error.Message);
            run.Progress.Change(_ =>
                report.Messages.Add(
                    new StepMessage(
                        MessageKind.Error,
                        RunReportWriter.Shorten(error.Message, RunReportWriter.MaxMessageLength)
                    )
                )
            );
            return $"The step `{report.Name}` failed. {error.Message}";
        }
        finally
        {
            if (state == StepState.Failed && run.Stop.IsCancellationRequested)
                state = StepState.Stopped;

            run.Progress.Change(_ =>
            {
                report.State = state;
                report.Finished = DateTimeOffset.UtcNow;
            });
        }
    }
}
