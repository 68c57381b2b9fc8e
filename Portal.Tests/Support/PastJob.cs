using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.Routing;

namespace Portal.Tests.Support;

/// <summary>
/// A job that has ended, to be put straight into the database, for tests of what lists and counts jobs.
/// </summary>
internal sealed record PastJob(string Id)
{
    public string? Name { get; init; }

    public string User { get; init; } = "ann";

    public string Cluster { get; init; } = "prod";

    public string Command { get; init; } = "spark";

    public string? Grouping { get; init; }

    public string[] Tags { get; init; } = [];

    public JobState State { get; init; } = JobState.Succeeded;

    public DateTimeOffset Created { get; init; } = DateTimeOffset.UtcNow.AddMinutes(-10);

    /// <summary>Null for a job that was never launched.</summary>
    public TimeSpan? Wait { get; init; } = TimeSpan.FromSeconds(1);

    public TimeSpan Run { get; init; } = TimeSpan.FromSeconds(10);

    public double? CpuSeconds { get; init; }

    public long? PeakMemoryMb { get; init; }

    public static Task StoreAsync(TestPortal portal, params IEnumerable<PastJob> jobs) =>
        portal
            .Get<Database>()
            .WriteAsync(async db =>
            {
                db.AddRange(jobs.Select(job => job.ToJob()));
                return await db.SaveChangesAsync();
            });

    public Job ToJob()
    {
        var details = new JobDetails
        {
            Request = new JobRequest
            {
                Id = Id,
                Name = Name ?? Id,
                User = User,
                Version = "1",
                Tags = Tags,
                Grouping = Grouping,
            },
            Placement = new Placement(
                TestRegistry.Cluster(Cluster) with
                {
                    Id = $"{Cluster}-id",
                },
                TestRegistry.Command(Command) with
                {
                    Id = $"{Command}-id",
                },
                [],
                1024
            ),
            Candidates = [],
            Attachments = [],
            Origin = JobOrigin.Unknown,
        };
        var job = new Job(Guid.NewGuid(), Identity.Named(User), details, timeoutSeconds: 60, Created);
        if (Wait is { } wait)
        {
            job.TryMoveTo(JobState.Staging, JobMessages.Accepted, Created);
            job.Record(new RunProgress { Started = Created + wait });
            if (State == JobState.Killed)
                job.TryMoveTo(JobState.Stopping, JobMessages.KilledByUser, Created + wait);
        }

        var outcome =
            State == JobState.Failed
                ? JobOutcome.Failure(JobPhase.Command, JobMessages.Failed, exitCode: 3)
                : new JobOutcome(State, $"{State}");
        job.Finish(outcome, Created + Wait + Run ?? Created);
        job.RecordUsage(CpuSeconds, PeakMemoryMb << 20);
        return job;
    }
}
