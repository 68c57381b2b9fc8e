using System.ComponentModel;
using Portal.Api.Teams;
using Portal.Core;
using Portal.Core.Registry;
using Portal.Core.Teams;

namespace Portal.Api.Registry;

/// <summary>
/// The registry, or a part of it, as one document. Unlike on Genie's routes, a resource holds its own list.
/// </summary>
internal sealed record RegistryBody(
    IReadOnlyList<ApplicationBody?>? Applications,
    IReadOnlyList<ListingCommandBody?>? Commands,
    IReadOnlyList<ListingClusterBody?>? Clusters,
    IReadOnlyList<string?>? Ranking,
    IReadOnlyList<NamedTeamBody?>? Teams = null
)
{
    public const int MaxBytes = 32 << 20;

    /// <summary>Teams are pruned only by a document that lists them, so an older file deletes none.</summary>
    public TeamDeclaration ToTeams(bool prune) =>
        new(
            [.. Teams?.OfType<NamedTeamBody>().Select(team => team.ToDefinition(team.Name ?? "")) ?? []],
            prune && Teams is not null
        );

    /// <summary>A document of teams alone prunes no resources.</summary>
    public RegistryDeclaration ToDeclaration(bool prune)
    {
        var hasResources = this is not { Applications: null, Commands: null, Clusters: null };
        if (prune && !hasResources && Teams is null)
        {
            throw new PortalException(
                Refusal.Invalid,
                "The document has no `applications`, `commands` or `clusters`, so pruning would delete everything. "
                    + "Give an empty list to mean that."
            );
        }

        return new(
            [
                .. Applications
                    ?.OfType<ApplicationBody>()
                    .Select(body => new DeclaredResource(body.ApplyTo(new Application())))
                    ?? [],
                .. Commands
                    ?.OfType<ListingCommandBody>()
                    .Select(body => new DeclaredResource(body.ApplyTo(new Command()), Ids(body.Applications)))
                    ?? [],
                .. Clusters
                    ?.OfType<ListingClusterBody>()
                    .Select(body => new DeclaredResource(body.ApplyTo(new Cluster()), Ids(body.Commands)))
                    ?? [],
            ],
            Ids(Ranking),
            prune && hasResources
        );
    }

    private static string[]? Ids(IReadOnlyList<string?>? ids) => ids?.Select(id => id ?? "").ToArray();
}

internal sealed record ListingCommandBody : CommandBody
{
    [Description("Ids that replace the command's own applications.")]
    public IReadOnlyList<string?>? Applications { get; init; }
}

internal sealed record ListingClusterBody : ClusterBody
{
    public IReadOnlyList<string?>? Commands { get; init; }
}
