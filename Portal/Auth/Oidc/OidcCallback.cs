using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Auth;

namespace Portal.Auth.Oidc;

/// <summary>
/// Handles one callback from the provider, which the framework has validated: collects the claims, then opens a session
/// or shows why not.
/// </summary>
internal sealed partial class OidcCallback(
    Accounts accounts,
    AccessRefusals refusals,
    IOptions<OidcOptions> options,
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
        var key = ClaimMapping.KeyOf(_claims["iss"]!, subject);
        var name = options.Value.NameOf(_claims, subject);
        var grant = options.Value.RoleOf(_claims.All);
        var account = await accounts.RecordPersonAsync(key, name, grant.Role, options.Value.GroupsOf(_claims.All));
        if (account.As(Role.Admin) is { } caller)
        {
            var session = new Session
            {
                AccountKey = key,
                Claims = _claims.All,
                IdToken = OidcSignIn.SignOutHint(_idToken),
            };
            await SessionCookie.OpenAsync(
                context.HttpContext,
                caller,
                session,
                "Through the provider",
                context.ReturnUri
            );
            return;
        }

        var refusal = await refusals.FailSignInAsync(
            context.HttpContext,
            $"`{name}` has no role in Portal: ask an admin for one. {grant.Reason}",
            new Caller(key, name, Role.Runner)
        );
        await SignInEndpoints.Page(context.ReturnUri, refusal).ExecuteAsync(context.HttpContext);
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
