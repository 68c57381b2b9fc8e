using Portal.Core.Workflows.Running.Steps;

namespace Portal.Core.Workflows.Running.Nextflow;

/// <summary>Launches Nextflow, and shows its processes and their messages while it runs.</summary>
internal static class NextflowStep
{
    /// <summary>Where pipelines expect the trace, relative to the job's folder.</summary>
    private const string Logs = "logs";

    public static void Run(StepContext context)
    {
        var run = context.Run;
        var nextflow = run.Programs.Require("nextflow");

        // It is the same in every run of a manifest, so that a later run finds this step's work.
        var name =
            context.Report.Depth == 0
                ? $"step{context.Step.Number}"
                : $"{context.App.Manifest.Id}-step{context.Step.Number}";
        var (folder, unique) = NewFolder(run.Layout, name);
        var earlier = EarlierWork.Find(context, unique);
        var work = Path.Combine(earlier?.StepFolder ?? folder, "work");
        var prefix = Path.Combine(Directory.CreateDirectory(run.Layout.PathOf(Logs)).FullName, unique);
        (string Name, string File)[] reports =
        [
            ("Report", $"{prefix}-report.html"),
            ("Timeline", $"{prefix}-timeline.html"),
        ];
        var parameters = new NextflowParameters(context, earlier is null ? text => text : earlier.Reuse);
        string[] command =
        [
            nextflow,
            "-log",
            Path.Combine(folder, EarlierWork.LogName),
            "run",
            ScriptOf(context) is var script && earlier is not null ? earlier.Reuse(script) : script,
            .. SettingsOf(context),
            "-w",
            work,
            .. Option("-resume", earlier?.Session),
            .. parameters.ToArguments(Path.Combine(folder, "params.json")),
            "-ansi-log",
            "false",
            "-with-trace",
            $"{prefix}-trace.csv",
            "-with-report",
            reports[0].File,
            "-with-timeline",
            reports[1].File,
        ];

        var launchFolder = earlier?.JobFolder ?? run.Layout.Job;
        using var watcher = new TaskWatcher(context, work, $"{prefix}-trace.csv");
        try
        {
            context.Execute(command, launchFolder, onLine: watcher.ReadLine);
        }
        catch (WorkflowException) when (!run.Stop.IsCancellationRequested)
        {
            if (watcher.Finish(launchFolder) is { } cause)
                throw new WorkflowException(cause);

            throw;
        }
        finally
        {
            watcher.Finish(launchFolder);
            var written = reports.Where(report => File.Exists(report.File));
            run.Progress.Change(_ =>
                context.Report.Links = [
                    .. written.Select(report => new StepLink(
                        report.Name,
                        Path.GetRelativePath(run.Layout.Job, report.File)
                    )),
                ]
            );
        }
    }

    private static string[] Option(string name, string? value) => value is null ? [] : [name, value];

    /// <summary>Not a temporary folder: Nextflow publishes its results as links into it.</summary>
    private static (string Folder, string Name) NewFolder(RunLayout layout, string name)
    {
        // A workflow may be included more than once.
        var unique = Enumerable
            .Range(1, int.MaxValue - 1)
            .Select(use => use == 1 ? name : $"{name}-{use}")
            .First(candidate => !Path.Exists(Path.Combine(layout.PathOf(RunLayout.Nextflow), candidate)));
        return (Directory.CreateDirectory(Path.Combine(layout.PathOf(RunLayout.Nextflow), unique)).FullName, unique);
    }

    /// <summary>A file of the workflow, or else the name of a repository.</summary>
    private static string ScriptOf(StepContext context)
    {
        var script = context.Step.Map.Has("script") ? context.Step.Code("script") : "main.nf";
        var isFile =
            Path.Exists(Path.Combine(context.App.Folder, script)) || script.EndsWith(".nf", StringComparison.Ordinal);
        return isFile ? context.App.FilePath(script) : script;
    }

    private static string[] SettingsOf(StepContext context)
    {
        var programs = context.Run.Programs;
        var configs = (programs.Setting("PORTAL_NEXTFLOW_CONFIG") ?? "").Split(
            ':',
            StringSplitOptions.RemoveEmptyEntries
        );
        return
        [
            .. Option("-r", context.Step.Map.Has("revision") ? context.Step.Code("revision") : null),
            .. Option("-profile", programs.Setting("PORTAL_NEXTFLOW_PROFILE")),
            .. configs.SelectMany(config => Option("-c", config)),
        ];
    }
}
