using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;
using Portal.Core.Auth;

namespace Portal.Auth.Saml;

/// <summary>
/// Ties an assertion to the browser that asked for it. The request is noted in a cookie, so a visitor costs the
/// database nothing, and its answer in the database, so no node takes a second one.
/// </summary>
internal sealed class SamlRequests(SamlIdentity portal, IDataProtectionProvider protection, AnsweredSignIns answered)
{
    private const string CookiePrefix = "portal-saml";
    private const int MaxReturnUrlLength = 1000;

    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(15);

    public void Remember(HttpContext context, string requestId, string returnUrl)
    {
        var kept = returnUrl.Length <= MaxReturnUrlLength ? returnUrl : "";
        context.Response.Cookies.Append(
            CookiePrefix + requestId,
            ProtectorOf(requestId).Protect(kept, Lifetime),
            CookieOptions()
        );
    }

    /// <summary>The page to return to. Null unless this browser made the request, a short while ago.</summary>
    public string? Find(HttpContext context, string requestId)
    {
        if (context.Request.Cookies[CookiePrefix + requestId] is not { } cookie)
            return null;

        try
        {
            return ProtectorOf(requestId).Unprotect(cookie);
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    /// <summary>False if the request has had its answer.</summary>
    public Task<bool> TryAnswerAsync(HttpContext context, string requestId)
    {
        context.Response.Cookies.Delete(CookiePrefix + requestId, CookieOptions());
        return answered.TryAddAsync(requestId, keepFor: 2 * Lifetime);
    }

    private ITimeLimitedDataProtector ProtectorOf(string requestId) =>
        protection.CreateProtector(nameof(SamlRequests), requestId).ToTimeLimitedDataProtector();

    // The provider's page posts the answer, so the cookie must go along from another site. Browsers allow that on https only.
    private CookieOptions CookieOptions()
    {
        var isHttps = portal.Root.Scheme == Uri.UriSchemeHttps;
        return new CookieOptions
        {
            Path = portal.AssertionUrl.AbsolutePath,
            HttpOnly = true,
            Secure = isHttps,
            SameSite = isHttps ? SameSiteMode.None : SameSiteMode.Unspecified,
            MaxAge = Lifetime,
        };
    }
}
