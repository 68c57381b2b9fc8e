using System.Security.Cryptography;
using System.Text.Json;
using System.Text.RegularExpressions;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running.Steps;
using Portal.Steps;

namespace Portal.Core.Workflows.Running.Nextflow;

/// <summary>
/// What a step left in the job that this run resumes. Nextflow knows a task by the paths of its files, so the step is
/// launched in that job's folder, with that job's copies of whatever has not changed.
/// </summary>
/// <param name="Session">Nextflow's id for the earlier launch.</param>
/// <param name="Unchanged">Folders of this job, each with the earlier one that has the same content.</param>
internal sealed partial record EarlierWork(
    string JobFolder,
    string StepFolder,
    string Session,
    IReadOnlyList<(string Own, string Earlier)> Unchanged
)
{
    public const string LogName = "nextflow.log";

    /// <summary>Null unless the run resumes one, and that one's folder is in reach.</summary>
    public static RunLayout? LayoutOf(RunContext run) =>
        run.Plan.Run.Resumes is { } id && Names.IsFileName(id)
            ? new RunLayout(Path.Combine(Path.GetDirectoryName(run.Layout.Job)!, id))
            : null;

    /// <summary>Null if there is nothing to resume. If there should be, the step says so.</summary>
    public static EarlierWork? Find(StepContext context, string stepName)
    {
        var run = context.Run;
        if (LayoutOf(run) is not { } earlier)
            return null;

        var folder = Path.Combine(earlier.PathOf(RunLayout.Nextflow), stepName);
        if (ReadSession(folder) is not { } session || ReadPlan(earlier) is not { } plan || plan.User != run.Plan.User)
        {
            context.Say(
                MessageKind.Warning,
                $"It starts from the beginning: `{run.Plan.Run.Resumes}` never came to this step, or its folder is gone or on another machine."
            );
            return null;
        }

        var unchanged = context
            .App.Manifest.Fields.Select(input =>
                (Own: run.Layout.InputFolder(input.Id), Earlier: earlier.InputFolder(input.Id))
            )
            .Where(pair => HaveSameFiles(pair.Own, pair.Earlier))
            .ToList();
        if (plan.Run.App.Package == run.Plan.Run.App.Package)
            unchanged.Add((run.Layout.PathOf(RunLayout.App), earlier.PathOf(RunLayout.App)));

        context.Say(MessageKind.Ok, $"It resumes from the work folder of `{run.Plan.Run.Resumes}`.");
        return new EarlierWork(earlier.Job, folder, session, unchanged);
    }

    /// <summary>Puts the earlier job's path in the place of this job's, where both hold the same.</summary>
    public string Reuse(string text) =>
        Unchanged.FirstOrDefault(pair => $"{text}/".StartsWith($"{pair.Own}/", StringComparison.Ordinal))
            is ({ } own, var earlier)
            ? earlier + text[own.Length..]
            : text;

    private static RunPlan? ReadPlan(RunLayout layout) =>
        File.Exists(layout.PathOf(RunLayout.Plan))
            ? JsonSerializer.Deserialize(File.ReadAllBytes(layout.PathOf(RunLayout.Plan)), RunJson.Default.RunPlan)
            : null;

    private static string? ReadSession(string stepFolder)
    {
        var log = Path.Combine(stepFolder, LogName);
        return File.Exists(log)
            ? File.ReadLines(log)
                .Select(line => SessionLine().Match(line))
                .FirstOrDefault(match => match.Success)
                ?.Groups[1]
                .Value
            : null;
    }

    private static bool HaveSameFiles(string own, string earlier) =>
        Directory.Exists(own)
        && Directory.Exists(earlier)
        && Directory.GetFiles(own) is var files
        && files.Length == Directory.GetFiles(earlier).Length
        && Array.TrueForAll(files, file =>
            AreSame(new FileInfo(file), new FileInfo(Path.Combine(earlier, Path.GetFileName(file))))
        );

    private static bool AreSame(FileInfo one, FileInfo other)
    {
        if (!other.Exists || one.LinkTarget is not null || other.LinkTarget is not null)
            return other.Exists && one.LinkTarget == other.LinkTarget;

        using var first = one.OpenRead();
        using var second = other.OpenRead();
        return one.Length == other.Length && SHA256.HashData(first).AsSpan().SequenceEqual(SHA256.HashData(second));
    }

    [GeneratedRegex(@"Session UUID: ([0-9a-f-]{36})", RegexOptions.IgnoreCase)]
    private static partial Regex SessionLine();
}
