using System.Text.Json;
using Microsoft.IdentityModel.Tokens.Saml2;

namespace Portal.Auth.Saml;

/// <summary>A session at the provider, as its logout messages name it. It is stored as JSON: never rename a property.</summary>
internal sealed record SamlSession(
    string NameId,
    Uri? Format,
    string? NameQualifier,
    string? SpNameQualifier,
    string? Index
)
{
    public static SamlSession Of(Saml2NameIdentifier name, string? index) =>
        new(
            name.Value,
            name.Format,
            name.NameQualifier,
            name.SPNameQualifier,
            string.IsNullOrEmpty(index) ? null : index
        );

    /// <summary>Null for the hint of a sign-in by OIDC, from before the settings changed.</summary>
    public static SamlSession? FromHint(string? hint) =>
        hint is ['{', ..] ? JsonSerializer.Deserialize<SamlSession>(hint) : null;

    public string ToHint() => JsonSerializer.Serialize(this);

    /// <summary>What Portal's sessions are found by. Without an index it stands for all of the person's.</summary>
    public string ToId() => JsonSerializer.Serialize<string?[]>([NameId, Index]);

    public Saml2NameIdentifier ToNameId() =>
        new(NameId, Format) { NameQualifier = NameQualifier, SPNameQualifier = SpNameQualifier };
}
