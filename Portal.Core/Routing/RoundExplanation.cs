using Portal.Core.Registry;

namespace Portal.Core.Routing;

/// <summary>Says why each candidate of a round won or lost, nearest first.</summary>
internal static class RoundExplanation
{
    // Every job stores its explanation, so in a large registry only the nearest candidates are told.
    public const int MaxClusters = 20;
    public const int MaxCommandsPerCluster = 10;
    private const int MaxClustersWithCommands = 3;

    public static IEnumerable<Candidate> Of(RoutingRound round)
    {
        var offering = round.Offers.Select(offer => offer.Cluster.Id).ToHashSet();
        var losers = round.Registry.All<Cluster>()
            .Where(cluster => !offering.Contains(cluster.Id))
            .OrderBy(cluster => Distance(cluster, round.ClusterTags, cluster.Status == ClusterStatus.Up))
            .Take(Math.Max(0, MaxClusters - round.Offers.Count));

        return round.Offers.Take(MaxClusters).SelectMany((offer, place) => place == 0 ? Winner(round, offer) : [RunnerUp(round, offer.Cluster)])
            .Concat(losers.SelectMany((cluster, place) => Loser(round, cluster, withCommands: place < MaxClustersWithCommands)));
    }

    private static IEnumerable<Candidate> Winner(RoutingRound round, Offer offer)
    {
        var how = (round.Offers.Count, offer.Cluster.Rank) switch
        {
            (1, _) => "",
            (var fitting, null) => $", and was picked at random from {fitting} clusters that fit",
            (var fitting, _) => $", and ranks highest of {fitting} clusters that fit",
        };
        var reason = $"`{offer.Cluster.Id}` has {Wording.Values(round.ClusterTags)}{how}";
        return Commands(round, offer.Cluster, offer.Command).Prepend(new Candidate(round.Criterion, offer.Cluster.Id, null, true, reason));
    }

    private static Candidate RunnerUp(RoutingRound round, Cluster cluster)
    {
        var winner = round.Offers[0].Cluster;
        var why = winner.Rank is null ? "was picked at random" : "ranks higher";
        return new Candidate(round.Criterion, cluster.Id, null, false, $"`{cluster.Id}` fits too, but `{winner.Id}` {why}");
    }

    private static IEnumerable<Candidate> Loser(RoutingRound round, Cluster cluster, bool withCommands)
    {
        if (!round.Fits(cluster))
        {
            var status = cluster.Status switch
            {
                ClusterStatus.OutOfService => "out of service",
                ClusterStatus.Terminated => "terminated",
                _ => null,
            };
            return [new Candidate(round.Criterion, cluster.Id, null, false, Shortfall(cluster, round.ClusterTags, status))];
        }

        var reason = $"`{cluster.Id}` offers no active command with {Wording.Values(round.Request.CommandCriteria)}";
        return [new Candidate(round.Criterion, cluster.Id, null, false, reason), .. withCommands ? Commands(round, cluster, null) : []];
    }

    private static IEnumerable<Candidate> Commands(RoutingRound round, Cluster cluster, Command? chosen)
    {
        var wanted = round.Request.CommandCriteria;
        return round.CommandsOf(cluster).Index()
            .OrderBy(entry => Distance(entry.Item, wanted, entry.Item.Status == SoftwareStatus.Active))
            .Take(MaxCommandsPerCluster)
            .Select(entry => new Candidate(round.Criterion, cluster.Id, entry.Item.Id, entry.Item.Id == chosen?.Id, Verdict(entry.Item, entry.Index)));

        string Verdict(Command command, int position)
        {
            if (command.Id == chosen?.Id) return $"`{command.Id}` is the first command in the list with {Wording.Values(wanted)}";
            if (round.Fits(command)) return $"`{command.Id}` is {Wording.Ordinal(position)} in the list";
            return Shortfall(command, wanted, command.Status == SoftwareStatus.Active ? null : command.Status.ToString().ToLowerInvariant());
        }
    }

    /// <summary>How far a resource is from fitting. A wrong status is nearer than a missing tag.</summary>
    private static int Distance(Resource resource, IReadOnlyList<string> wanted, bool usable) => (2 * resource.CountMissing(wanted)) + (usable ? 0 : 1);

    private static string Shortfall(Resource resource, IReadOnlyList<string> wanted, string? badStatus)
    {
        var missing = wanted.Except(resource.Tags).ToList();
        if (missing.Count == 0) return $"`{resource.Id}` is {badStatus}";
        var lacks = missing.Count <= 5 ? Wording.Values(missing) : $"`{missing[0]}` and {missing.Count - 1} more tags";
        return $"`{resource.Id}` lacks {lacks}{(badStatus is null ? "" : $", and is {badStatus}")}";
    }
}
