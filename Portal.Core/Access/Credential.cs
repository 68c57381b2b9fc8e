namespace Portal.Core.Access;

/// <summary>What a caller authenticated with. It holds no secret, only enough to check it again.</summary>
internal abstract record Credential;

/// <summary>A browser's session.</summary>
internal sealed record SessionCredential(string Hash) : Credential;

/// <summary>A personal, service or start-up token.</summary>
internal sealed record TokenCredential(string Hash) : Credential;

/// <summary>A client certificate or a provider's access token, which the host has verified.</summary>
/// <param name="Role">The role that it states. Null if it states none, so that the account's role applies.</param>
internal sealed record ExternalCredential(string AccountKey, Role? Role, DateTimeOffset Expires) : Credential
{
    /// <summary>
    /// Asks the issuer again, and throws if it has revoked the credential. Null if it cannot be asked.
    /// </summary>
    public Func<Task>? VerifyWithIssuer { get; init; }

    /// <summary>The provider's groups that it states. Null if it says nothing, so that the account's apply.</summary>
    public IReadOnlyList<string>? Groups { get; init; }
}
