using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Portal.Core.Persistence;
using Portal.Core.Scheduling;

namespace Portal.Core.Nodes;

/// <summary>Tells the other nodes that this one is alive, where it is and how busy.</summary>
internal sealed class NodeHeartbeat(
    Database database,
    Scheduler scheduler,
    LeaderElection election,
    ThisNode self,
    IOptions<NodeOptions> options,
    TimeProvider clock,
    ILogger<NodeHeartbeat> logger
) : SharedDatabaseLoop(database, options.Value.BeatInterval, clock, logger)
{
    private readonly TimeProvider _clock = clock;
    private string _url = options.Value.Url;

    /// <summary>Where this node is reached. Empty until the server listens.</summary>
    public string Url => _url;

    /// <summary>Call it once the server listens. A configured address wins.</summary>
    public Task AnnounceAsync(string listeningUrl)
    {
        if (_url.Length == 0)
            _url = listeningUrl;

        return BeatAsync();
    }

    public Task BeatAsync() =>
        Database.WriteAsync(async db =>
        {
            var node = await db.Set<Node>().FindAsync(self.Id) ?? db.Add(new Node { Id = self.Id }).Entity;
            node.Beat++;
            Describe(node);
            return await db.SaveChangesAsync();
        });

    /// <summary>Fills this node's row with its current state.</summary>
    public void Describe(Node node)
    {
        var load = scheduler.Load;
        node.Name = options.Value.Name.Length > 0 ? options.Value.Name : Environment.MachineName;
        node.Url = _url.Length > 0 ? _url : node.Url;
        node.LastSeen = _clock.GetUtcNow();
        node.IsSilent = false;
        node.IsLeader = election.IsLeader;
        node.Running = load.Running;
        node.MaxRunning = load.MaxRunning;
        node.MemoryUsedMb = load.MemoryUsedMb;
        node.MemoryBudgetMb = load.MemoryBudgetMb;
    }

    protected override Task StepAsync(ISharedDatabase shared, CancellationToken cancellation) => BeatAsync();
}
