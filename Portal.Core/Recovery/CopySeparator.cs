using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Portal.Core.Alerts;
using Portal.Core.Execution;
using Portal.Core.FollowUps;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Nodes;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Runs;

namespace Portal.Core.Recovery;

/// <summary>Cuts a copy's ties to its original's jobs, nodes and users. It can be repeated after a crash.</summary>
internal sealed class CopySeparator(
    IEnumerable<IJobExecutor> executors,
    AttachmentStore attachments,
    TimeProvider clock
)
{
    /// <returns>What to tell the admin.</returns>
    public async Task<string> SeparateAsync(PortalDb db, NodeHome here, NodeHome original, SetAside setAside)
    {
        // With these the copy would follow, and could kill, the original's processes.
        foreach (var record in executors.SelectMany(LaunchRecords.PathsOf))
            setAside.Move(record);

        // Not through the job store, which would announce the end of jobs that run on.
        var unfinished = await db.Set<Job>().Where(job => JobStates.Unfinished.Contains(job.State)).ToListAsync();
        var started = unfinished.FindAll(job => job.State.IsStarted() && !job.IsBatch);
        foreach (var job in started)
        {
            job.GiveUp("this server is a copy, and the job belongs to the original", clock.GetUtcNow());
            new SettledJobs().OnEnding(db, job);
            new SettledRuns().OnEnding(db, job);
        }

        await db.SaveChangesAsync();
        foreach (var job in unfinished.Where(job => job.State.IsWaiting()))
            await ChangeKeyAsync(db, job, here);

        await db.Set<FollowUp>()
            .Where(followUp => followUp.Kind != Archives.JobArchiver.KindName && followUp.Kind != SettledJobs.Kind)
            .Where(followUp => followUp.Kind != SettledRuns.Kind)
            .ExecuteDeleteAsync();
        await db.Set<AlertDelivery>().Where(delivery => delivery.Due != null).ExecuteDeleteAsync();
        var paused = await PauseSavedJobsAsync(db);
        await db.Set<NodeHome>().ExecuteDeleteAsync();
        await db.Set<Node>()
            .ExecuteUpdateAsync(row => row.SetProperty(node => node.IsSilent, true).SetProperty(node => node.Url, ""));

        var notice =
            $"This server is a copy of `{original.Address}`, and uses none of that one's files. "
            + $"It has the archives that came with it, or that you copy to `{here.ArchiveRoot}`.";
        if (paused > 0)
            notice += $" It has paused {Wording.Count(paused, "saved job")}, which the original goes on starting.";

        return started.Count == 0
            ? notice
            : $"{notice} Jobs that had started are left to the original, and count as lost here: "
                + $"{Wording.SomeValues(started.ConvertAll(job => job.Id))}.";
    }

    private static Task<int> PauseSavedJobsAsync(PortalDb db) =>
        db.Set<SavedJob>()
            .Where(saved => saved.PausedFor == null && saved.IsAutomatic)
            .ExecuteUpdateAsync(row =>
                row.SetProperty(saved => saved.PausedFor, "This server is a copy, and its original runs it.")
            );

    /// <summary>Both servers may run a job that waits, and its key names its cgroup and its job in Slurm.</summary>
    private async Task ChangeKeyAsync(PortalDb db, Job job, NodeHome here)
    {
        // Derived, so that a second try finds the attachments where the first one put them.
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{job.Key} {here.FolderId}"));
        var key = new Guid(hash.AsSpan(0, 16));
        await attachments.ChangeKeyAsync(db, job.Key, key);
        await db.Set<Job>()
            .Where(stored => stored.Number == job.Number)
            .ExecuteUpdateAsync(row => row.SetProperty(stored => stored.Key, key));
    }
}
