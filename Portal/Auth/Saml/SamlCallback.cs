using System.Diagnostics.CodeAnalysis;
using ITfoxtec.Identity.Saml2;
using ITfoxtec.Identity.Saml2.Schemas;
using Microsoft.Extensions.Options;
using Microsoft.IdentityModel.Tokens.Saml2;
using Portal.Auth.Providers;
using Portal.Core;
using Portal.Core.Auth;
using Saml2Constants = ITfoxtec.Identity.Saml2.Schemas.Saml2Constants;

namespace Portal.Auth.Saml;

/// <summary>Takes the provider's answer. All that it trusts is read from the signed assertion, never from around it.</summary>
internal sealed class SamlCallback(
    SamlProvider provider,
    SamlIdentity portal,
    SamlRequests requests,
    SingleSignOn singleSignOn,
    AccessRefusals refusals,
    IOptions<SamlOptions> options,
    TimeProvider clock
)
{
    /// <summary>The same for every cause, since differences would let somebody probe an encrypted assertion.</summary>
    private const string Refused =
        "The sign-in was cancelled, took too long, or the provider's answer could not be accepted. Try again; an admin can find the cause in the audit log.";

    public async Task<IResult> ReceiveAsync(HttpContext context)
    {
        try
        {
            var settings = await provider.GetAsync();
            var response = await context.Request.ReadSamlAsync(
                (binding, request) => binding.Unbind(request, new Saml2AuthnResponse(settings))
            );
            var assertion = AssertionOf((Saml2AuthnResponse)response, settings);
            var requestId = RequestIdOf(assertion);
            var returnUrl = requests.Find(context, requestId);
            Require(returnUrl is not null, "This browser did not ask for the assertion within the last 15 minutes.");
            Require(await requests.TryAnswerAsync(context, requestId), "The assertion has been used before.");
            return await singleSignOn.CompleteAsync(context, PersonOf(assertion, settings), returnUrl);
        }
        catch (CredentialException refused)
        {
            return SignInEndpoints.Page(
                null,
                await refusals.FailSignInAsync(
                    context,
                    Refused,
                    cause: $"A SAML assertion was refused. {refused.Message}"
                )
            );
        }
        catch (PortalException unavailable) when (unavailable.Kind == Refusal.Unavailable)
        {
            context.Response.StatusCode = StatusCodes.Status503ServiceUnavailable;
            return SignInEndpoints.Page(null, unavailable.Message);
        }
    }

    private static void Require([DoesNotReturnIf(false)] bool condition, string otherwise)
    {
        if (!condition)
            throw new CredentialException(otherwise);
    }

    /// <summary>The library has checked the signature, and the times in the conditions.</summary>
    private Saml2Assertion AssertionOf(Saml2AuthnResponse response, Saml2Configuration settings)
    {
        Require(response.Status == Saml2StatusCodes.Success, $"The provider answered `{response.Status}`.");
        Require(
            response.Destination is null || response.Destination == portal.AssertionUrl,
            $"It was sent to another address than {portal.AssertionUrl}."
        );

        var assertion = response.Saml2SecurityToken.Assertion;
        Require(
            assertion.Issuer.Value == settings.AllowedIssuer,
            $"It has another issuer than `{settings.AllowedIssuer}`."
        );
        Require(
            assertion.Conditions?.AudienceRestrictions is { Count: > 0 } restrictions
                && restrictions.All(restriction => restriction.Audiences.Contains(portal.EntityId)),
            $"It is not meant for the audience `{portal.EntityId}`."
        );
        return assertion;
    }

    private string RequestIdOf(Saml2Assertion assertion)
    {
        var bearer = assertion
            .Subject.SubjectConfirmations.Where(confirmation => confirmation.Method == Saml2Constants.Saml2BearerToken)
            .Select(confirmation => confirmation.SubjectConfirmationData)
            .FirstOrDefault(data => data?.Recipient == portal.AssertionUrl);
        Require(bearer is not null, $"It is meant for another address than {portal.AssertionUrl}.");
        Require(bearer.NotOnOrAfter > clock.GetUtcNow().UtcDateTime, "It has expired, or does not say when it does.");
        Require(bearer.InResponseTo is not null, "Portal did not ask for it. A sign-in must start at Portal.");
        return bearer.InResponseTo.Value;
    }

    private ProviderPerson PersonOf(Saml2Assertion assertion, Saml2Configuration settings)
    {
        var claims = new ProviderClaims();
        foreach (
            var attribute in assertion
                .Statements.OfType<Saml2AttributeStatement>()
                .SelectMany(statement => statement.Attributes)
        )
        {
            claims.Add(attribute.Name, attribute.Values);
            if (!string.IsNullOrEmpty(attribute.FriendlyName))
                claims.Add(attribute.FriendlyName, attribute.Values);
        }

        var index = assertion.Statements.OfType<Saml2AuthenticationStatement>().FirstOrDefault()?.SessionIndex;
        var session = assertion.Subject.NameId is { } name ? SamlSession.Of(name, index) : null;
        if (session is not null)
        {
            claims.Add("NameID", [session.NameId]);
            claims.Add("sid", [session.ToId(), (session with { Index = null }).ToId()]);
        }

        var subject = SubjectOf(claims, session);
        return new ProviderPerson(SamlProvider.KeyOf(settings, subject), subject, claims, session?.ToHint());
    }

    private string SubjectOf(ProviderClaims claims, SamlSession? session)
    {
        const string Setting = $"{SamlOptions.Section}:{nameof(SamlOptions.SubjectClaim)}";
        if (options.Value.SubjectClaim is [_, ..] attribute)
        {
            return claims.All.GetValueOrDefault(attribute) is [[_, ..] subject]
                ? subject
                : throw new CredentialException(
                    $"It needs one value of the attribute `{attribute}`, which {Setting} names."
                );
        }

        return session is not null && session.Format != NameIdentifierFormats.Transient
            ? session.NameId
            : throw new CredentialException(
                $"It has no lasting NameID. Have the provider send one, or name an attribute in {Setting}."
            );
    }
}
