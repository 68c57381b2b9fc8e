using ITfoxtec.Identity.Saml2;
using ITfoxtec.Identity.Saml2.Schemas;
using Portal.Core.Auth;

namespace Portal.Auth.Saml;

/// <summary>Single logout: the provider says that a session has ended there, or answers Portal's own request.</summary>
internal sealed class SamlSignOut(
    SamlProvider provider,
    SamlIdentity portal,
    Sessions sessions,
    AnsweredSignIns answered,
    AccessRefusals refusals,
    TimeProvider clock
)
{
    private static readonly TimeSpan MaxAge = TimeSpan.FromMinutes(10);

    public async Task<IResult> ReceiveAsync(HttpContext context)
    {
        var signInPage = Results.Redirect(context.Request.PathBase + SignInEndpoints.Path);
        var settings = await provider.GetAsync();
        try
        {
            // An answer changes nothing: Portal ended its session before it asked.
            var (signOut, relayState) = await context.Request.ReadSamlAsync(
                (binding, request) =>
                    binding.IsResponse(request)
                        ? (null, null)
                        : (binding.Unbind(request, new Saml2LogoutRequest(settings)), binding.RelayState)
            );
            if (signOut is null)
                return signInPage;

            if (signOut.Destination != portal.LogoutUrl)
                throw new CredentialException($"It was sent to another address than {portal.LogoutUrl}.");
            if ((clock.GetUtcNow() - signOut.IssueInstant).Duration() > MaxAge)
                throw new CredentialException("It has expired.");
            if (signOut.NameId is null)
                throw new CredentialException("It has no NameID, or an encrypted one.");
            if (!await answered.TryAddAsync($"logout {signOut.IdAsString}", keepFor: 2 * MaxAge))
                throw new CredentialException("It has been used before.");

            await sessions.EndAllAsync(accountKey: null, SamlSession.Of(signOut.NameId, signOut.SessionIndex).ToId());
            if (settings.SingleLogoutDestination is null)
                return signInPage;

            var done = new Saml2LogoutResponse(settings)
            {
                InResponseToAsString = signOut.IdAsString,
                Status = Saml2StatusCodes.Success,
            };
            return Results.Redirect(
                new Saml2RedirectBinding { RelayState = relayState }
                    .Bind(done)
                    .RedirectLocation.OriginalString
            );
        }
        catch (CredentialException refused)
        {
            const string Refused =
                "The provider's request to sign out could not be accepted. An admin can find the cause in the audit log.";
            return SignInEndpoints.Page(
                null,
                await refusals.FailSignInAsync(context, Refused, cause: $"A SAML logout was refused. {refused.Message}")
            );
        }
    }
}
