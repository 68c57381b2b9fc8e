using Portal.Core.Registry;

namespace Portal.Components.Submit;

/// <summary>A command that can be picked, with tags that lead to it and to no other.</summary>
internal sealed record CommandChoice(Command Command, IReadOnlyList<IReadOnlyList<string>> ClusterCriteria, IReadOnlyList<string> CommandCriteria)
{
    private const int MaxCriteria = 3;

    public string Label => $"{Command.Name} {Command.Version}{(Command.Id == Command.Name ? "" : $" ({Command.Id})")}";

    /// <summary>The active commands that a cluster which is up offers, by name.</summary>
    public static IReadOnlyList<CommandChoice> In(RegistrySnapshot registry)
    {
        var offeredBy = registry.All<Cluster>()
            .Where(cluster => cluster.Status == ClusterStatus.Up)
            .OrderBy(cluster => cluster.Rank ?? int.MaxValue)
            .SelectMany(cluster => cluster.CommandIds.Select(id => (Id: id, Cluster: cluster)))
            .ToLookup(offer => offer.Id, offer => offer.Cluster);
        var usable = registry.All<Command>().Where(command => command.Status == SoftwareStatus.Active && offeredBy.Contains(command.Id)).ToList();
        var tagged = usable.SelectMany(command => command.OwnTags.Select(tag => (Tag: tag, Command: command))).ToLookup(entry => entry.Tag, entry => entry.Command);

        return [.. usable
            .Select(command => new CommandChoice(command, CriteriaFor([.. offeredBy[command.Id]]), TagsFor(command, tagged)))
            .OrderBy(choice => choice.Label, StringComparer.OrdinalIgnoreCase)];
    }

    // A command's own tags read best and outlast an upgrade. Only where another command has them all too is its id needed.
    private static string[] TagsFor(Command command, ILookup<string, Command> tagged)
    {
        string[] own = [.. command.OwnTags];
        var unique = own.Select(tag => tagged[tag]).MinBy(rivals => rivals.Count())?.All(rival => rival.Id == command.Id || !rival.HasAll(own)) == true;
        return unique ? own : [.. own, IdTag(command)];
    }

    // What the clusters share leaves the choice among them to the router. If they share nothing, they become fallbacks.
    private static string[][] CriteriaFor(Cluster[] clusters)
    {
        string[] shared = [.. clusters[0].OwnTags.Where(tag => clusters.All(cluster => cluster.Tags.Contains(tag)))];
        return shared.Length > 0 ? [shared] : [.. clusters.Take(MaxCriteria).Select(cluster => cluster.OwnTags.DefaultIfEmpty(IdTag(cluster)).ToArray())];
    }

    private static string IdTag(Resource resource) => resource.DerivedTags.First();
}
