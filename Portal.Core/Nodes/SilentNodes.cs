using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using Portal.Core.Execution;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.Nodes;

/// <summary>The leader's watch. The local jobs of a node that stays silent are lost, and the leader adopts its Slurm jobs.</summary>
internal sealed partial class SilentNodes(Database database, JobLedger ledger, JobDispatcher dispatcher, ThisNode self, TimeProvider clock, ILogger<SilentNodes> logger)
{
    private Dictionary<string, (long Beat, int Missed)> _seen = [];

    public void StartCounting() => _seen = [];

    /// <summary>Call it once a beat.</summary>
    public async Task CheckAsync()
    {
        var others = await database.ReadAsync(db => db.Set<Node>().Where(node => node.Id != self.Id).ToListAsync());
        _seen = others.ToDictionary(node => node.Id, node => (node.Beat, _seen.TryGetValue(node.Id, out var last) && last.Beat == node.Beat ? last.Missed + 1 : 0));
        foreach (var node in others)
        {
            if (node.IsLeader) await UpdateAsync(node, silent: node.IsSilent);
            if (_seen[node.Id].Missed < NodeOptions.MissedBeats) continue;
            if (!node.IsSilent && await UpdateAsync(node, silent: true) > 0) LogSilent(node.Name);
            await TakeJobsFromAsync(node);
        }
    }

    // Only if it has not beaten meanwhile.
    private Task<int> UpdateAsync(Node seen, bool silent) => database.WriteAsync(db => db.Set<Node>()
        .Where(node => node.Id == seen.Id && node.Beat == seen.Beat)
        .ExecuteUpdateAsync(set => set.SetProperty(node => node.IsSilent, silent).SetProperty(node => node.IsLeader, false)));

    private async Task TakeJobsFromAsync(Node silent)
    {
        var numbers = await database.ReadAsync(db => db.Set<Job>()
            .Where(job => JobStates.Started.Contains(job.State) && job.NodeId == silent.Id && db.Set<Node>().Any(node => node.Id == silent.Id && node.Beat == silent.Beat))
            .Select(job => job.Number)
            .ToListAsync());
        foreach (var number in numbers)
        {
            var job = await ledger.ChangeAsync(number, job =>
            {
                if (job.NodeId != silent.Id || job.State.IsFinal()) return;
                if (job.Executor == ExecutorKind.Slurm) job.AssignTo(self);
                else job.GiveUp($"its node `{silent.Name}` went silent", clock.GetUtcNow());
            });
            if (job.NodeId == self.Id && !job.State.IsFinal()) dispatcher.Resume(job);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The node {Name} has gone silent")]
    private partial void LogSilent(string name);
}
