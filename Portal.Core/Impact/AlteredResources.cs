using Portal.Core.Registry;

namespace Portal.Core.Impact;

/// <summary>The resources that an edit changes in a way that their jobs would notice.</summary>
internal sealed class AlteredResources(RegistrySnapshot before, RegistrySnapshot after)
{
    private readonly HashSet<(Type, string)> _altered =
    [
        .. after
            .ChangesSince(before)
            .Where(change =>
                change is ({ } was, { } now)
                && ResourceFields.Changed(was, now).Intersect(ResourceFields.ThatJobsRunWith).Any()
            )
            .Select(change => (change.After!.GetType(), change.After.Id)),
    ];

    public bool Contains(Resource resource) => _altered.Contains((resource.GetType(), resource.Id));
}
