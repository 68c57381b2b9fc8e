using System.Text.Json;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Portal.Auth.Providers;

/// <summary>
/// The provider's claims about a person. Nested values are keyed by dotted path, so one lookup serves both paths and
/// names that hold dots.
/// </summary>
internal sealed class ProviderClaims
{
    private readonly Dictionary<string, string[]> _values = [];

    public IReadOnlyDictionary<string, string[]> All => _values;

    public string? this[string path] => _values.GetValueOrDefault(path)?.FirstOrDefault();

    public ProviderClaims AddPayloadOf(string jwt) =>
        Add(JsonElement.Parse(Base64UrlEncoder.Decode(new JsonWebToken(jwt).EncodedPayload)));

    /// <summary>Adds to what is there: the ID token and user info may each name some of the groups.</summary>
    public ProviderClaims Add(JsonElement claims)
    {
        foreach (var path in Flatten("", claims).GroupBy(claim => claim.Path))
            Add(path.Key, path.Select(claim => claim.Value).OfType<string>());

        return this;
    }

    public ProviderClaims Add(string name, IEnumerable<string> values)
    {
        _values[name] = [.. (_values.GetValueOrDefault(name) ?? []).Union(values)];
        return this;
    }

    // A list is recorded even when it is empty: "in no group" differs from saying nothing of groups.
    private static IEnumerable<(string Path, string? Value)> Flatten(string path, JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => value
                .EnumerateObject()
                .SelectMany(member => Flatten(path.Length == 0 ? member.Name : $"{path}.{member.Name}", member.Value)),
            JsonValueKind.Array => value.EnumerateArray().SelectMany(item => Flatten(path, item)).Prepend((path, null)),
            JsonValueKind.String => [(path, value.GetString())],
            JsonValueKind.Null => [],
            _ => [(path, value.GetRawText())],
        };
}
