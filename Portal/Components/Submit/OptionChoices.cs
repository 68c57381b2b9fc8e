using System.Text.Json;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Secrets;
using Portal.Core.Sharing;

namespace Portal.Components.Submit;

/// <summary>What a form offers for a job's secrets and readers.</summary>
/// <param name="Secrets">Each entry as a request names it, with its owner in words.</param>
internal sealed record OptionChoices(
    IReadOnlyList<string> DefaultReaders,
    IReadOnlyList<string> Readers,
    IReadOnlyList<(string Entry, string Owner)> Secrets
)
{
    public string DefaultReadersJson => JsonSerializer.Serialize(DefaultReaders);

    public static async Task<OptionChoices> LoadAsync(Caller caller, JobSharing sharing, SecretStore store)
    {
        var secrets = caller.Role >= Role.Analyst ? await store.ListAsync(caller) : [];
        var usable = secrets.Select(secret => secret.Reference).Where(secret => MayName(caller, secret.Owner)).ToList();
        var defaults = await sharing.ReadDefaultAsync(caller);
        return new OptionChoices(
            defaults.ConvertAll(Grantees.Label),
            await sharing.SuggestAsync(caller),
            usable.ConvertAll(secret => (EntryFor(secret, usable), $"of {secret.Owner.Mention}"))
        );
    }

    private static bool MayName(Caller caller, SecretOwner owner) =>
        owner.Kind == SecretOwnerKind.Team || (owner.Kind == SecretOwnerKind.Person && owner.Id == caller.Key);

    private static string EntryFor(SecretReference secret, List<SecretReference> all) =>
        secret.Owner.Kind == SecretOwnerKind.Team && all.Count(other => other.Name == secret.Name) > 1
            ? $"{secret.Owner.Name}/{secret.Name}"
            : secret.Name;
}
