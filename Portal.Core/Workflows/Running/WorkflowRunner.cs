using System.Text.Json;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running.Downloads;
using Portal.Core.Workflows.Running.Hadoop;

namespace Portal.Core.Workflows.Running;

/// <summary>Runs a staged workflow from end to end: its inputs, its steps, its downloads.</summary>
internal static class WorkflowRunner
{
    /// <returns>Why it failed. Null when it succeeded.</returns>
    public static string? Run(
        string jobFolder,
        IReadOnlyDictionary<string, string> environment,
        RunLog log,
        CancellationToken stop
    )
    {
        var layout = new RunLayout(jobFolder);
        var programs = new Programs(environment);
        var plan = JsonSerializer.Deserialize(
            File.ReadAllBytes(layout.PathOf(RunLayout.Plan)),
            RunJson.Default.RunPlan
        )!;
        using var progress = new RunReportWriter(layout.PathOf(RunLayout.Report), log.Secrets);
        Hdfs hdfs = programs.Find("hadoop") is { } hadoop
            ? new ClusterHdfs(hadoop, plan.JobId, programs, layout, log)
            : new LocalHdfs(layout);
        var run = new RunContext(plan, layout, programs, hdfs, log, progress, stop);

        string? failure = null;
        void Attempt(Action work)
        {
            try
            {
                work();
            }
            catch (Exception error)
                when (stop.IsCancellationRequested
                    && (error is OperationCanceledException || RunContext.IsExpected(error))
                )
            {
                failure = "The workflow was stopped.";
            }
            catch (Exception error) when (RunContext.IsExpected(error))
            {
                log.Say(error.Message);
                progress.SetError(error.Message);
                failure ??= error.Message;
            }
        }

        OutputPublisher? outputs = null;
        Attempt(() =>
        {
            stop.ThrowIfCancellationRequested();
            var (manifest, folder) = ManifestFinder.Find(layout.PathOf(RunLayout.App));
            Directory.CreateDirectory(layout.Temp);
            outputs = new OutputPublisher(run, manifest);
            var app = new RunningApp(run, manifest, folder, InputValues.Prepare(run, manifest), outputs.Prepare());
            var steps = new StepSequence(run, outputs);
            failure = steps.Run(app);
            if (failure is null && !steps.HasRunAny)
                throw new WorkflowException("No step ran: the workflow has none for these inputs.");
        });

        // Also after a failure or a kill, and each by itself, so that one that cannot be fetched hides no other.
        foreach (var output in outputs?.Downloads ?? [])
            Attempt(() => outputs!.Publish(output));

        progress.Change(report =>
            report
                .Steps.FindAll(step => step.State == StepState.Waiting)
                .ForEach(step => step.State = StepState.Skipped)
        );
        CleanUp(run, outputs);
        return failure;
    }

    private static void CleanUp(RunContext run, OutputPublisher? outputs)
    {
        try
        {
            RunLayout.Delete(run.Layout.Temp);
            run.Hdfs.CleanUp(outputs?.TemporaryOnHdfs ?? []);
        }
        catch (Exception error) when (RunContext.IsExpected(error))
        {
            run.Log.Say($"Temporary files were left behind: {error.Message}");
        }
    }
}
