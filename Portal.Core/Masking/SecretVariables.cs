using System.Text;

namespace Portal.Core.Masking;

/// <summary>
/// How secrets travel from the server to the filter: in the environment, so never in a file or a command line. They go
/// encoded and under other names, so that none can steer a program on the way, such as sudo or sbatch, or be dropped
/// by it. The filter gives them to the job under their own names.
/// </summary>
internal static class SecretVariables
{
    /// <summary>Tells the job which of its variables are secrets, with spaces between the names.</summary>
    public const string Names = "PORTAL_MASKED";

    private const string Prefix = "PORTAL_SECRET_";

    public static Dictionary<string, string> Pack(IReadOnlyDictionary<string, string> secrets) =>
        secrets.ToDictionary(
            secret => Prefix + secret.Key,
            secret => Convert.ToBase64String(Encoding.UTF8.GetBytes(secret.Value))
        );

    /// <summary>Replaces the packed variables with the job's, and returns the secrets.</summary>
    public static Dictionary<string, string> Unpack(Dictionary<string, string> environment)
    {
        var secrets = new Dictionary<string, string>();
        foreach (
            var packed in environment.Keys.Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)).ToList()
        )
        {
            environment.Remove(packed, out var encoded);
            var name = packed[Prefix.Length..];
            secrets[name] = Encoding.UTF8.GetString(Convert.FromBase64String(encoded!));
            environment[name] = secrets[name];
        }

        environment[Names] = string.Join(' ', secrets.Keys.Order(StringComparer.Ordinal));
        return secrets;
    }

    /// <summary>For a program that runs inside the job.</summary>
    public static SecretPatterns PatternsIn(IReadOnlyDictionary<string, string> environment) =>
        environment.GetValueOrDefault(Names) is { Length: > 0 } names
            ? new SecretPatterns(names.Split(' ').Select(environment.GetValueOrDefault).OfType<string>())
            : SecretPatterns.None;
}
