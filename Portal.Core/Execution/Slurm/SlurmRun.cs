using System.Globalization;
using Portal.Core.Execution.Accounts;
using Portal.Core.Jobs;

namespace Portal.Core.Execution.Slurm;

internal sealed record SlurmJob(long Id, string Name, IJobAccount Account);

/// <summary>
/// Tracks a job in Slurm, through its claim and exit files and the shared <c>squeue</c> listing. While neither has new
/// information, the job's state stays as it is.
/// </summary>
internal sealed class SlurmRun : IJobRun
{
    /// <summary>Codes above it stand for a signal, and Slurm may know why that was sent.</summary>
    private const int MaxNormalExitCode = 128;

    /// <summary>
    /// How many polls of Slurm to wait for a missing control file. A shared file system may show it a minute late.
    /// </summary>
    private const int MaxPollsAfterEnd = 12;

    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(250);

    private readonly ControlFiles _control;
    private readonly SlurmClient _slurm;
    private readonly SlurmQueue _queue;
    private readonly TimeProvider _clock;
    private readonly CancellationTokenSource _disposal = new();
    private volatile SlurmJob _job;
    private volatile RunProgress _progress;
    private SlurmStatus? _status;
    private bool _isAnotherServers;

    /// <param name="started">When it was seen to start, if it was. That holds even if its claim is gone now.</param>
    public SlurmRun(
        SlurmJob job,
        DateTimeOffset? started,
        ControlFiles control,
        SlurmClient slurm,
        SlurmQueue queue,
        TimeProvider clock
    )
    {
        _job = job;
        _control = control;
        _slurm = slurm;
        _queue = queue;
        _clock = clock;
        _progress = new RunProgress
        {
            Handle = $"{job.Id}",
            Started = started,
            Waiting = started is null ? WaitingMessage(null) : null,
        };
        Ended = FollowAsync(_disposal.Token);
    }

    public RunProgress Progress => _progress with { Doubt = Ended.IsCompleted ? null : _queue.Fault };

    public Task Ended { get; }

    public static void Delete(ControlFiles control)
    {
        try
        {
            control.Delete();
            File.Delete(Path.Combine(control.Folder, SlurmExecutor.BatchScript));
            Directory.Delete(control.Folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The job's account may have put more there. A few bytes stay behind.
        }
    }

    public ExitRecord? ReadExit() =>
        (_control.ReadExit(), _status) switch
        {
            ({ Code: <= MaxNormalExitCode } own, _) => own,
            (_, { HasEnded: true, EndedByItself: false }) => null,
            ({ } signalled, _) => signalled,
            (_, { EndedByItself: true, ExitCode: { } code }) when _progress.Started is not null => new ExitRecord(
                code,
                _clock.GetUtcNow()
            ),
            _ => null,
        };

    public JobOutcome ExplainMissingExit() =>
        _status switch
        {
            _ when _isAnotherServers => JobOutcome.Lost(
                $"Slurm job {_job.Id} belongs to the server that this data folder was copied from"
            ),
            { EndedByItself: true } when _progress.Started is not null => JobOutcome.Failure(
                JobPhase.Command,
                $"Slurm job {_job.Id} failed ({_status.Reason}), and left no exit code. See {SlurmExecutor.Log}."
            ),
            { HasEnded: true } => _status.ToOutcome(),
            _ => JobOutcome.Lost($"it left no exit code, and Slurm no longer knows its job {_job.Id}"),
        };

    /// <summary>Ignores <paramref name="grace"/>, since the batch script applies the grace period.</summary>
    public async Task StopAsync(TimeSpan grace, CancellationToken cancellation)
    {
        while (!Ended.IsCompleted)
        {
            var taken = await _slurm.TryCancelAsync(_job.Account, _job.Name, _control, cancellation);
            await Ended
                .WaitAsync(TimeSpan.FromSeconds(taken ? 30 : 1), _clock, cancellation)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    public void Forget() => Delete(_control);

    public void Dispose()
    {
        _disposal.Cancel();
        _disposal.Dispose();
    }

    private string WaitingMessage(string? reason)
    {
        var suffix = reason is null or "None" or "" ? "" : $", for the reason `{reason}`";
        return $"Waiting in Slurm's queue as job {_job.Id}{suffix}.";
    }

    private async Task FollowAsync(CancellationToken disposal)
    {
        var seen = _clock.GetTimestamp();
        var pollsSinceEnd = 0;
        ExitRecord? exit;
        while (true)
        {
            if (_queue.Poll() is { } listing && listing.Asked > seen)
            {
                seen = listing.Asked;
                if (FindIn(listing) is { } status)
                {
                    _isAnotherServers = status.IsAnotherServers(_control);
                    if (_isAnotherServers)
                        return;

                    _job = _job with { Id = status.Id };
                    _status = status;
                    pollsSinceEnd = status.HasEnded ? pollsSinceEnd + 1 : 0;
                }
                else if (await _slurm.HasForgottenAsync(_job, disposal))
                {
                    pollsSinceEnd++;
                }
            }

            // Read the control files after Slurm's status, so that they are final if Slurm says that the job has ended.
            var followed = _job;
            exit = ReadControlFiles();
            if (_job != followed)
            {
                _status = null;
                pollsSinceEnd = 0;
            }

            var pollsNeeded = IsResultKnown(exit) ? 1 : MaxPollsAfterEnd;
            if (exit?.Code <= MaxNormalExitCode || pollsSinceEnd >= pollsNeeded)
                break;

            await Task.Delay(CheckInterval, _clock, disposal);
        }

        // An exit record shows that the job ran, even if its claim is missing. So does COMPLETED, since the batch
        // script exits with 0 only if the run script did.
        if (_progress.Started is null && (exit is not null || _status is { State: "COMPLETED" }))
            _progress = _progress with { Started = exit?.At ?? _clock.GetUtcNow(), Waiting = null };
    }

    /// <summary>A damaged claim can give a wrong id. The job is not lost while any submission runs.</summary>
    private SlurmStatus? FindIn(SlurmListing listing)
    {
        var submissions = listing.ByName[_job.Name];
        return submissions.FirstOrDefault(status => status.Id == _job.Id)
            ?? submissions.FirstOrDefault(status => !status.HasEnded && !status.IsAnotherServers(_control));
    }

    /// <summary>Whether the result is known, so that there is no need to wait for a late control file.</summary>
    private bool IsResultKnown(ExitRecord? exit) =>
        exit is not null
        || _status switch
        {
            // Slurm's exit code is the job's only if the job made its claim.
            { EndedByItself: true } => _progress.Started is not null,

            // Slurm ended it, and says why.
            { HasEnded: true } => true,
            _ => false,
        };

    private ExitRecord? ReadControlFiles()
    {
        try
        {
            var exit = _control.ReadExit();
            if (_progress.Started is not null)
                return exit;

            if (_control.ReadClaim() is { } claim)
            {
                // A node that was marked as silent may have submitted the job too. Track the submission that made the
                // claim.
                if (long.TryParse(claim.Text, CultureInfo.InvariantCulture, out var id))
                    _job = _job with { Id = id };

                _progress = new RunProgress { Handle = $"{_job.Id}", Started = claim.At };
            }
            else
            {
                _progress = _progress with
                {
                    Waiting = WaitingMessage(_status is { State: "PENDING" } ? _status.Reason : null),
                };
            }

            return exit;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A shared file system fails now and then. That says nothing about the job.
            return null;
        }
    }
}
