using Microsoft.Extensions.Options;
using Portal.Core.Jobs;
using Portal.Core.Linux;

namespace Portal.Core.Execution;

/// <param name="Message">The fixed words that Genie's clients know.</param>
/// <param name="Explanation">For the job's history and its page.</param>
internal sealed record ExceededLimit(string Message, string? Explanation = null);

/// <summary>The limits for which a running job is killed.</summary>
internal sealed class JobLimits(
    JobDirectories directories,
    ProcessIndex processes,
    FileChanges changes,
    IOptions<JobOptions> options,
    TimeProvider clock
)
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>Bounds how late a timeout comes after the machine's clock was set, or the machine slept.</summary>
    private static readonly TimeSpan MaxInterval = TimeSpan.FromSeconds(30);

    public OutputGuard CreateGuard() => new(changes, processes, clock);

    /// <summary>Call this before the launch, while the job cannot have moved its files.</summary>
    public void WatchStaged(Job job, OutputGuard output) => output.Watch(OpenOutput(job, runScript: null));

    /// <summary>The job may have moved its files by now, but its run script still has them open.</summary>
    public void WatchRecovered(Job job, OutputGuard output)
    {
        processes.WarmUp();
        var script = Path.Combine(directories.PathOf(job), JobDirectories.RunScript);
        var runScript = processes
            .WithValue(JobMarker.ValueOf(job.Key))
            .Where(process => process.ReadArguments() is [_, var argument] && argument == script)
            .MinBy(process => (process.Identity.StartTicks, process.Id));
        output.Watch(OpenOutput(job, runScript));
    }

    /// <summary>The first limit that the job has exceeded, if any.</summary>
    public ExceededLimit? FindExceeded(Job job, OutputGuard output)
    {
        if (output.Exceeded is { } file)
        {
            var (setting, bytes) = LimitOf(file);
            return new ExceededLimit(
                file == JobDirectories.Stdout ? JobMessages.StdoutTooLong : JobMessages.StderrTooLong,
                $"`{file}` passed its limit of {Wording.Size(bytes)}. "
                    + $"Write large results to a file, or ask an admin to raise `Portal:Jobs:{setting}`."
            );
        }

        return clock.GetUtcNow() >= job.Deadline ? new ExceededLimit(JobMessages.TimedOut) : null;
    }

    /// <summary>How long the job can be left alone, unless it ends or its output guard trips.</summary>
    public TimeSpan UntilNextCheck(Job job, IJobRun run)
    {
        var longest = run.ProgressMayChange ? ProgressInterval : MaxInterval;
        var left = job.Deadline - clock.GetUtcNow() ?? longest;

        // Rounded up, since a timer drops parts of a millisecond.
        return TimeSpan.FromMilliseconds(
            Math.Clamp(Math.Ceiling(left.TotalMilliseconds), 1, longest.TotalMilliseconds)
        );
    }

    private (string Setting, long Bytes) LimitOf(string file) =>
        (file, options.Value) switch
        {
            (JobDirectories.Stdout, { MaxStdoutBytes: > 0 and var bytes }) => (
                nameof(JobOptions.MaxStdoutBytes),
                bytes
            ),
            (JobDirectories.Stderr, { MaxStderrBytes: > 0 and var bytes }) => (
                nameof(JobOptions.MaxStderrBytes),
                bytes
            ),
            (_, var jobs) => (nameof(JobOptions.MaxOutputBytes), jobs.MaxOutputBytes),
        };

    private OutputFile[] OpenOutput(Job job, ProcessStatus? runScript)
    {
        var folder = directories.PathOf(job);
        return [Open(JobDirectories.Stdout, 1), Open(JobDirectories.Stderr, 2)];

        OutputFile Open(string name, int descriptor)
        {
            // Until the setup files are done, the script writes to their log.
            var path = Path.Combine(folder, name);
            var held = $"/proc/{runScript?.Id}/fd/{descriptor}";
            var isHeld =
                runScript is not null
                && FileStatus.Of(held) is { IsRegularFile: true }
                && !FileStatus.AreSame(held, Path.Combine(folder, JobDirectories.SetupLog));
            return new OutputFile(path, isHeld ? held : path, LimitOf(name).Bytes);
        }
    }
}
