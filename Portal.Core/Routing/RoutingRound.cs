using Portal.Core.Registry;

namespace Portal.Core.Routing;

/// <summary>A cluster that fits, with the first of its commands that fits.</summary>
internal sealed record Offer(Cluster Cluster, Command Command);

/// <summary>One cluster criterion of a request, tried against every cluster.</summary>
internal sealed class RoutingRound
{
    public RoutingRound(RouteRequest request, int criterion, RegistrySnapshot registry, int seed)
    {
        (Request, Criterion, Registry) = (request, criterion, registry);

        var offers = new List<Offer>();
        foreach (var cluster in registry.All<Cluster>().Where(Fits))
        {
            if (CommandsOf(cluster).FirstOrDefault(Fits) is { } command) offers.Add(new Offer(cluster, command));
        }

        // Hashing each id with the seed, rather than drawing an index, keeps a pick stable when other clusters come and go.
        Offers = [.. offers.OrderBy(offer => offer.Cluster.Rank ?? int.MaxValue).ThenBy(offer => HashCode.Combine(seed, offer.Cluster.Id))];
    }

    public RouteRequest Request { get; }

    public int Criterion { get; }

    public RegistrySnapshot Registry { get; }

    public IReadOnlyList<string> ClusterTags => Request.ClusterCriteria[Criterion];

    /// <summary>Best first. Empty when the next criterion must be tried.</summary>
    public IReadOnlyList<Offer> Offers { get; }

    public bool Fits(Cluster cluster) => cluster.Status == ClusterStatus.Up && cluster.HasAll(ClusterTags);

    public bool Fits(Command command) => command.Status == SoftwareStatus.Active && command.HasAll(Request.CommandCriteria);

    /// <summary>What a cluster offers, in priority order.</summary>
    public IEnumerable<Command> CommandsOf(Cluster cluster) => cluster.CommandIds.Select(Registry.Get<Command>);
}
