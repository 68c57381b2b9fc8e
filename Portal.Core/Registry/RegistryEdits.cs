namespace Portal.Core.Registry;

/// <summary>
/// The ways in which the registry may change. Each is a pure function, so several make one all-or-nothing edit, and any
/// can be tried out without saving it.
/// </summary>
internal static class RegistryEdits
{
    public static RegistrySnapshot Add<T>(this RegistrySnapshot registry, T resource)
        where T : Resource
    {
        var accepted = ResourceRules.Accept(resource);
        if (registry.Find<T>(accepted.Id) is not null)
        {
            throw new PortalException(Refusal.Conflict, $"The {Resource.KindOf(typeof(T))} id `{accepted.Id}` is taken: choose another, or leave `id` out to have one made up.");
        }

        return registry.Store(accepted);
    }

    /// <summary>Changes one resource's fields or links. Its id stays.</summary>
    public static RegistrySnapshot Change<T>(this RegistrySnapshot registry, string id, Func<T, T> change)
        where T : Resource => registry.Store(ResourceRules.Accept(change(registry.Get<T>(id)) with { Id = id }));

    /// <summary>Deletes a resource. A command leaves every cluster's list; an application that is in use is refused.</summary>
    public static RegistrySnapshot Remove<T>(this RegistrySnapshot registry, string id)
        where T : Resource
    {
        switch (registry.Get<T>(id))
        {
            case Application when registry.CommandsUsing(id).Select(command => command.Id).Take(5).ToList() is [_, ..] users:
                throw new PortalException(Refusal.Invalid, $"The application `{id}` is needed by {Wording.Values(users)}: unlink it there first.");
            case Command:
                registry = registry.ClustersListing(id).Aggregate(
                    registry,
                    (edited, cluster) => edited.With(cluster with { CommandIds = [.. cluster.CommandIds.Except([id])] }));
                break;
        }

        return registry.Without<T>(id);
    }

    public static IEnumerable<Command> CommandsUsing(this RegistrySnapshot registry, string applicationId) =>
        registry.All<Command>().Where(command => command.ApplicationIds.Contains(applicationId));

    public static IEnumerable<Cluster> ClustersListing(this RegistrySnapshot registry, string commandId) =>
        registry.All<Cluster>().Where(cluster => cluster.CommandIds.Contains(commandId));

    private static RegistrySnapshot Store<T>(this RegistrySnapshot registry, T resource)
        where T : Resource
    {
        if (resource is Cluster cluster) registry.CheckLinks<Command>(cluster.CommandIds);
        if (resource is Command command) registry.CheckLinks<Application>(command.ApplicationIds);
        return registry.With(resource);
    }

    private static void CheckLinks<T>(this RegistrySnapshot registry, IReadOnlyList<string> ids)
        where T : Resource
    {
        var kind = Resource.KindOf(typeof(T));
        var seen = new HashSet<string>();
        foreach (var id in ids)
        {
            if (registry.Find<T>(id) is null) throw new PortalException(Refusal.Invalid, $"There is no {kind} with the id `{id}`: register it before linking it.");
            if (!seen.Add(id)) throw new PortalException(Refusal.Invalid, $"The {kind} `{id}` would be in the list twice: list it once.");
        }
    }
}
