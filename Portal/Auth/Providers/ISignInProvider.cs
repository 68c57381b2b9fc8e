namespace Portal.Auth.Providers;

/// <summary>The provider that people sign in at. A server without single sign-on has none.</summary>
internal interface ISignInProvider
{
    ClaimOptions Claims { get; }

    /// <summary>Sends the browser to the provider.</summary>
    /// <param name="asksAgain">Whether the provider is to ask who it is, although somebody is signed in there.</param>
    /// <exception cref="Core.PortalException">The provider cannot be reached.</exception>
    Task<IResult> StartAsync(HttpContext context, string returnUrl, bool asksAgain);

    /// <summary>Where the provider ends its own session. Null if it has no such page, or cannot be reached.</summary>
    Task<string?> SignOutUrlAsync(HttpContext context, string? hint);
}

/// <summary>Somebody whom a provider has just vouched for.</summary>
/// <param name="SignOutHint">Tells the provider later whose session to end.</param>
internal sealed record ProviderPerson(string Key, string Subject, ProviderClaims Claims, string? SignOutHint);

/// <summary>Finds the person behind an access token, where people sign in at another provider than the one that issued it.</summary>
internal interface ITokenOwners
{
    /// <summary>The key of the person's account. Null if the token names no such person.</summary>
    Task<string?> KeyOfAsync(ProviderClaims token);
}
