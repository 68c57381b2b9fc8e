using Portal.Core.Registry;

namespace Portal.Core.Routing;

/// <summary>Picks a cluster, a command and applications for a request. A pure function of its arguments.</summary>
internal static class Router
{
    /// <param name="seed">Decides between unranked clusters that fit equally. A fresh one for each job spreads the work.</param>
    public static RouteDecision Route(RouteRequest request, RegistrySnapshot registry, int defaultMemoryMb, int seed)
    {
        var candidates = new List<Candidate>();
        for (var criterion = 0; criterion < request.ClusterCriteria.Count; criterion++)
        {
            var round = new RoutingRound(request, criterion, registry, seed);
            candidates.AddRange(RoundExplanation.Of(round));
            if (round.Offers is [var winner, ..]) return Place(winner, request, registry, defaultMemoryMb, candidates);
        }

        return new RouteDecision(null, candidates, new RouteFailure(Refusal.Invalid, NoMatch(request, candidates)));
    }

    private static RouteDecision Place(Offer winner, RouteRequest request, RegistrySnapshot registry, int defaultMemoryMb, List<Candidate> candidates)
    {
        var applicationIds = request.Applications.Count > 0 ? request.Applications : winner.Command.ApplicationIds;
        if (applicationIds.FirstOrDefault(id => registry.Find<Application>(id) is null) is { } unknown)
        {
            var message = $"There is no application with the id `{unknown}`: correct `applications`, or leave it out to use the command's own.";
            return new RouteDecision(null, candidates, new RouteFailure(Refusal.NotFound, message));
        }

        // Every job stores its placement, and has no use for the cluster's whole list.
        var placement = new Placement(
            winner.Cluster with { CommandIds = [] },
            winner.Command,
            [.. applicationIds.Select(registry.Get<Application>)],
            request.MemoryMb ?? winner.Command.MemoryMb ?? defaultMemoryMb);
        return new RouteDecision(placement, candidates, null);
    }

    private static string NoMatch(RouteRequest request, List<Candidate> candidates)
    {
        if (candidates.Count == 0) return "No cluster is registered yet: ask an admin to add one.";

        // Where a cluster fits and only its commands fall short, that is the nearest miss.
        var onCommands = candidates.Where(candidate => candidate.Command is not null).ToList();
        var nearest = onCommands.Count > 0
            ? onCommands.Select(candidate => $"on `{candidate.Cluster}`, {candidate.Reason}")
            : candidates.GroupBy(candidate => candidate.Criterion).SelectMany(round => round.Take(2)).Select(candidate => candidate.Reason);
        return $"No cluster and command match: {string.Join("; ", nearest.Distinct().Take(4))}. "
            + $"Change the tags, or ask an admin to offer a command with {Wording.Values(request.CommandCriteria)} on such a cluster.";
    }
}
