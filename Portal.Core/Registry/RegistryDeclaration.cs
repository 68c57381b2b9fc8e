using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Persistence;

namespace Portal.Core.Registry;

/// <param name="Links">Null leaves its list as it is, since Genie keeps the lists apart from the resources.</param>
internal sealed record DeclaredResource(Resource Resource, IReadOnlyList<string>? Links = null);

/// <summary>The desired state of the registry, as a file declares it. Applying it is idempotent.</summary>
/// <param name="Ranking">Null leaves it as it is.</param>
/// <param name="Prune">Whether to delete what is not declared.</param>
internal sealed record RegistryDeclaration(
    IReadOnlyList<DeclaredResource> Resources,
    IReadOnlyList<string>? Ranking,
    bool Prune
)
{
    private const int MaxReportedErrors = 20;

    /// <summary>Saves all of it or nothing.</summary>
    /// <returns>The changes, as audit events.</returns>
    public async Task<IReadOnlyList<AuditEvent>> ApplyAsync(
        RegistryStore store,
        Caller caller,
        bool dryRun,
        Func<PortalDb, Task>? alongside = null
    )
    {
        IReadOnlyList<AuditEvent> difference = [];
        await store.EditAsync(caller, Edit, alongside);
        return difference;

        RegistrySnapshot Edit(RegistrySnapshot before)
        {
            var after = ApplyTo(before);
            difference =
            [
                .. after
                    .ChangesSince(before)
                    .Select(RegistryAudit.Of)
                    .Append(RegistryAudit.OfRanking(before, after))
                    .OfType<AuditEvent>(),
            ];
            return dryRun ? before : after;
        }
    }

    private RegistrySnapshot ApplyTo(RegistrySnapshot before)
    {
        var errors = new List<string>();
        var after = Prune ? RegistrySnapshot.EmptyWith(before.Executors) : before;

        // Each kind links only to the one before it.
        after = Declare<Application>(before, after, errors);
        after = Declare<Command>(before, after, errors);
        after = Declare<Cluster>(before, after, errors);

        var ranking = Ranking ?? [.. OrderedList.Ranking.Read(before).Where(id => after.Find<Cluster>(id) is not null)];
        CollectError("The ranking", errors, () => after = OrderedList.Ranking.Write(after, ranking));
        if (errors.Count == 0)
            return after;

        var more = errors.Count > MaxReportedErrors ? $" There are {errors.Count - MaxReportedErrors:N0} more." : "";
        throw new PortalException(
            Refusal.Invalid,
            $"Nothing was changed. {string.Join(' ', errors.Take(MaxReportedErrors))}{more}"
        );
    }

    private RegistrySnapshot Declare<T>(RegistrySnapshot before, RegistrySnapshot after, List<string> errors)
        where T : Resource
    {
        var seen = new HashSet<string>();
        foreach (var (declared, links) in Resources.Where(entry => entry.Resource is T))
        {
            // A generated id would differ on every run.
            var id = DefinitionRules.NullIfBlank(declared.Id) ?? declared.Name;
            var current = before.Find<T>(id);
            var linkedIds = links ?? [.. current?.LinkedIds.Where(linked => CanLink<T>(after, linked)) ?? []];
            var wanted = declared.WithLinks(linkedIds) with { Id = id };
            var resource = (T)(wanted is Cluster cluster ? cluster with { Rank = (current as Cluster)?.Rank } : wanted);

            // Add it even if it is invalid, so that the resources that link to it do not report errors too.
            after = after.With(resource);
            var subject = $"The {Resource.KindOf(typeof(T))} `{id[..Math.Min(id.Length, Limits.Name)]}`";
            CollectError(subject, errors, () =>
            {
                if (!seen.Add(id))
                {
                    throw new PortalException(
                        Refusal.Invalid,
                        "It is given twice: keep one, or give each its own `id`."
                    );
                }

                after = after.Change<T>(id, _ => resource);
            });
        }

        return after;
    }

    private static bool CanLink<T>(RegistrySnapshot registry, string id) =>
        typeof(T) == typeof(Cluster)
            ? registry.Find<Command>(id) is not null
            : registry.Find<Application>(id) is not null;

    private static void CollectError(string subject, List<string> errors, Action edit)
    {
        try
        {
            edit();
        }
        catch (PortalException refused)
        {
            errors.Add($"{subject}: {refused.Message}");
        }
    }
}
