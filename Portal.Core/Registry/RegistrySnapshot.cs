using System.Collections.Immutable;

namespace Portal.Core.Registry;

/// <summary>The whole registry at one moment. Routing reads one without locks, and an edit yields the next.</summary>
internal sealed class RegistrySnapshot
{
    private readonly ResourceSet<Cluster> _clusters;
    private readonly ResourceSet<Command> _commands;
    private readonly ResourceSet<Application> _applications;

    public RegistrySnapshot(IEnumerable<Cluster> clusters, IEnumerable<Command> commands, IEnumerable<Application> applications)
        : this(new ResourceSet<Cluster>(clusters), new ResourceSet<Command>(commands), new ResourceSet<Application>(applications))
    {
    }

    private RegistrySnapshot(ResourceSet<Cluster> clusters, ResourceSet<Command> commands, ResourceSet<Application> applications) =>
        (_clusters, _commands, _applications) = (clusters, commands, applications);

    public static RegistrySnapshot Empty { get; } = new([], [], []);

    public bool IsEmpty => _clusters.ById.IsEmpty && _commands.ById.IsEmpty && _applications.ById.IsEmpty;

    /// <summary>Every resource of one kind, in id order.</summary>
    public ImmutableArray<T> All<T>()
        where T : Resource => Set<T>().InOrder;

    public T? Find<T>(string id)
        where T : Resource => Set<T>().ById.GetValueOrDefault(id);

    public T Get<T>(string id)
        where T : Resource =>
        Find<T>(id) ?? throw new PortalException(Refusal.NotFound, $"There is no {Resource.KindOf(typeof(T))} with the id `{id}`.");

    /// <summary>Adds or replaces a resource without any check. The checked edits are in <see cref="RegistryEdits"/>.</summary>
    public RegistrySnapshot With<T>(T resource)
        where T : Resource => Swap(Set<T>().ById.SetItem(resource.Id, resource));

    public RegistrySnapshot Without<T>(string id)
        where T : Resource => Swap(Set<T>().ById.Remove(id));

    public IEnumerable<ResourceChange> ChangesSince(RegistrySnapshot before) =>
        [.. _applications.ChangesSince(before._applications), .. _commands.ChangesSince(before._commands), .. _clusters.ChangesSince(before._clusters)];

    private ResourceSet<T> Set<T>()
        where T : Resource => _clusters as ResourceSet<T> ?? _commands as ResourceSet<T> ?? (ResourceSet<T>)(object)_applications;

    private RegistrySnapshot Swap<T>(ImmutableSortedDictionary<string, T> byId)
        where T : Resource
    {
        var set = new ResourceSet<T>(byId);
        return new(set as ResourceSet<Cluster> ?? _clusters, set as ResourceSet<Command> ?? _commands, set as ResourceSet<Application> ?? _applications);
    }

    private sealed class ResourceSet<T>(ImmutableSortedDictionary<string, T> byId)
        where T : Resource
    {
        private readonly Lazy<ImmutableArray<T>> _inOrder = new(() => [.. byId.Values]);

        public ResourceSet(IEnumerable<T> resources)
            : this(resources.ToImmutableSortedDictionary(resource => resource.Id, resource => resource, StringComparer.Ordinal))
        {
        }

        public ImmutableSortedDictionary<string, T> ById => byId;

        public ImmutableArray<T> InOrder => _inOrder.Value;

        public IEnumerable<ResourceChange> ChangesSince(ResourceSet<T> before) => this == before
            ? []
            : before.ById.Keys.Union(ById.Keys)
                .Select(id => new ResourceChange(before.ById.GetValueOrDefault(id), ById.GetValueOrDefault(id)))
                .Where(change => !ReferenceEquals(change.Before, change.After));
    }
}

/// <summary>One resource's part in an edit. A new one has no <see cref="Before"/>, a deleted one no <see cref="After"/>.</summary>
internal readonly record struct ResourceChange(Resource? Before, Resource? After);
