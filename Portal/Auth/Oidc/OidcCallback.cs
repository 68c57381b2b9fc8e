using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Portal.Auth.Providers;

namespace Portal.Auth.Oidc;

/// <summary>
/// Collects the claims from one callback of the provider, which the framework has validated.
/// </summary>
internal sealed partial class OidcCallback(
    SingleSignOn singleSignOn,
    AccessRefusals refusals,
    ILogger<OidcCallback> logger
) : OpenIdConnectEvents
{
    private readonly ProviderClaims _claims = new();
    private string? _idToken;

    public override Task TokenValidated(TokenValidatedContext context)
    {
        _idToken = context.TokenEndpointResponse!.IdToken;
        _claims.AddPayloadOf(_idToken);
        return Task.CompletedTask;
    }

    public override Task UserInformationReceived(UserInformationReceivedContext context)
    {
        _claims.Add(context.User.RootElement);
        return Task.CompletedTask;
    }

    public override async Task TicketReceived(TicketReceivedContext context)
    {
        context.HandleResponse();
        var subject = _claims["sub"]!;
        var key = OidcProvider.KeyOf(_claims["iss"]!, subject);
        var person = new ProviderPerson(key, subject, _claims, OidcSignIn.SignOutHint(_idToken));
        var result = await singleSignOn.CompleteAsync(context.HttpContext, person, context.ReturnUri);
        await result.ExecuteAsync(context.HttpContext);
    }

    /// <summary>The provider's message is logged and never shown, since anybody can put text into this URL.</summary>
    public override async Task RemoteFailure(RemoteFailureContext context)
    {
        context.HandleResponse();
        if (refusals.IsWithinLimit(AccessRefusals.SourceOf(context.HttpContext)))
            LogFailure(context.Failure?.GetBaseException().Message.ReplaceLineEndings(" "));

        var refusal = await refusals.FailSignInAsync(
            context.HttpContext,
            "The sign-in was cancelled, took too long, or was turned down by the provider. "
                + "Try again; an admin can find the cause in the server's log."
        );
        await SignInEndpoints.Page(context.Properties?.RedirectUri, refusal).ExecuteAsync(context.HttpContext);
    }

    public override Task SignedOutCallbackRedirect(RemoteSignOutContext context)
    {
        context.HandleResponse();
        context.Response.Redirect(context.Request.PathBase + SignInEndpoints.Path);
        return Task.CompletedTask;
    }

    [LoggerMessage(LogLevel.Warning, "A sign-in through the provider failed: {Reason}")]
    private partial void LogFailure(string? reason);
}
