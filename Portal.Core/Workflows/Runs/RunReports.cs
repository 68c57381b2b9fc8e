using Portal.Core.Access;
using Portal.Core.Archives;
using Portal.Core.Jobs;
using Portal.Core.Linux;
using Portal.Core.Workflows.Running;

namespace Portal.Core.Workflows.Runs;

/// <param name="Path">Relative to the job's folder.</param>
internal sealed record Download(string Name, string Path, long Size);

/// <param name="Unlisted">How many more files its folder has.</param>
internal sealed record OfferedOutput(
    string Id,
    string Description,
    string Folder,
    IReadOnlyList<Download> Files,
    int Unlisted
);

/// <param name="Pages">The HTML files to show, relative to the job's folder.</param>
/// <param name="DownloadWarning">Why the downloads may not be the whole result.</param>
internal sealed record RunStatus(
    bool Ended,
    IReadOnlyList<StepReport> Steps,
    IReadOnlyList<OfferedOutput> Outputs,
    IReadOnlyList<string> Pages,
    IReadOnlyDictionary<string, string> Values,
    string? Error,
    string? DownloadWarning
);

/// <summary>
/// Reads a run's steps and downloads. The job writes the report, so each file that it lists is checked on disk.
/// </summary>
internal sealed class RunReports(JobQueries jobs, JobFolderLocator folders)
{
    private const int MaxPages = 10;

    public async Task<RunStatus> ReadAsync(Caller caller, string jobId)
    {
        // Read the job before the report: if the job has ended, the report is then known to be complete.
        var job = await jobs.OpenAsync(caller, jobId);
        return await folders.ReadAsync(job, folder => ReadAsync(caller, job, folder));
    }

    private static async Task<RunStatus> ReadAsync(Caller caller, Job job, IJobFolder whole)
    {
        var ended = job.State.IsFinal();
        var report = await RunReportReader.ReadAsync(whole);
        var folder = caller.ReadsStagedFiles() ? whole : whole.Restrict(RunnerFiles.FilterFor(report, whole));

        // What is still pending at the end, the step runner did not live to list or could not fetch.
        var pending = report
            .Pending.Where(output => ended && output is not null && (caller.IsAdmin || !output.AdminOnly))
            .Take(RunReport.MaxOutputs)
            .ToList();
        var outputs = pending
            .Select(output => output.ListIn(folder.List))
            .Where(output => output.FileCount > 0)
            .Concat(report.Outputs.Where(output => output is not null && (caller.IsAdmin || !output.AdminOnly)))
            .DistinctBy(output => output.Id)
            .Take(RunReport.MaxOutputs)
            .Select(output => Offer(folder, output))
            .ToList();
        var pages =
            report.Pages.Count > 0
                ? report.Pages.Take(MaxPages).Where(page => Find(folder, page) is not null)
                : outputs
                    .SelectMany(output => output.Files)
                    .Select(file => file.Path)
                    .Where(path => path.EndsWith(".html", StringComparison.OrdinalIgnoreCase))
                    .Take(1);
        var steps = report
            .Steps.Where(step => step is not null)
            .Take(RunReport.MaxSteps)
            .Select(step => Normalize(step, job, folder));
        return new RunStatus(
            ended,
            [.. steps],
            outputs,
            [.. pages],
            report.Values.Where(value => value.Value is not null).ToDictionary(),
            report.Error,
            ended && job.State != JobState.Succeeded ? WarningOf(outputs, pending) : null
        );
    }

    private static string? WarningOf(List<OfferedOutput> outputs, List<PendingOutput> pending)
    {
        var sentences = new List<string>();
        if (outputs.Exists(output => output.Files.Count > 0))
            sentences.Add("The run did not finish, so what a failed or stopped step wrote may be incomplete.");

        var unfetched = pending.Select(output => output.HdfsPath).OfType<string>().ToList();
        if (unfetched.Count > 0)
            sentences.Add($"Whatever the steps wrote to {Wording.Values(unfetched)} was left there, not fetched.");

        return sentences.Count > 0 ? string.Join(' ', sentences) : null;
    }

    // A step runner that was killed outright leaves its steps Running or Waiting in the report.
    private static StepReport Normalize(StepReport step, Job job, IJobFolder folder) =>
        step with
        {
            Messages = [.. step.Messages.Where(message => message is not null && Enum.IsDefined(message.Kind))],
            Processes =
            [
                .. step
                    .Processes.Where(process => process is not null)
                    .Take(RunReport.MaxProcesses)
                    .Select(process => Normalize(process, job)),
            ],
            Links = [.. step.Links.Take(MaxPages).Where(link => Find(folder, link?.Path) is not null)],
            Progress = step.Progress is >= 0 and <= 1 ? step.Progress : null,
            Finished = step.Finished ?? (step.Started is null ? null : job.Finished),
            State = Normalize(step.State, job),
        };

    private static ProcessReport Normalize(ProcessReport process, Job job) =>
        process with
        {
            State = Normalize(process.State, job),
            Waiting = job.State.IsFinal() ? 0 : process.Waiting,
            Running = job.State.IsFinal() ? 0 : process.Running,
            Tasks =
            [
                .. process
                    .Tasks.Where(task => task is not null)
                    .Take(RunReport.MaxTasksPerProcess)
                    .Select(task => task with { State = Normalize(task.State, job) }),
            ],
        };

    private static StepState Normalize(StepState state, Job job) =>
        (state, job.State.IsFinal()) switch
        {
            (StepState.Running, true) => StepState.Stopped,
            (StepState.Waiting, true) => StepState.Skipped,
            _ => Enum.IsDefined(state) ? state : StepState.Skipped,
        };

    private static OfferedOutput Offer(IJobFolder folder, OutputReport output)
    {
        var files = output
            .Files.Take(RunReport.MaxFilesPerOutput)
            .Select(name =>
                Find(folder, $"{output.Folder}/{name}") is { } entry
                    ? new Download(name, $"{output.Folder}/{name}", entry.Size)
                    : null
            );
        return new OfferedOutput(
            output.Id,
            output.Description,
            output.Folder,
            [.. files.OfType<Download>()],
            Math.Max(0, output.FileCount - RunReport.MaxFilesPerOutput)
        );
    }

    // A path with ".." could end inside the folder, and still lead a browser to another route.
    private static FolderEntry? Find(IJobFolder folder, string? path) =>
        path is not null
        && !path.Split('/').Any(name => name is "" or "." or "..")
        && folder.Find(path) is { IsFolder: false } entry
            ? entry
            : null;
}
