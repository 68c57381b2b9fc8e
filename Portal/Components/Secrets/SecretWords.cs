using Portal.Core.Jobs;

namespace Portal.Components.Secrets;

internal static class SecretWords
{
    /// <summary>Such as "DB_PASSWORD of the team data".</summary>
    public static string Describe(IEnumerable<SecretReference> secrets) =>
        string.Join(", ", secrets.Select(secret => $"{secret.Name} of {secret.Owner.Mention}"));
}
