using Portal.Http;

namespace Portal.Auth;

/// <summary>Marks an endpoint that another site's page is meant to post to, and that trusts only what is signed.</summary>
internal sealed class AllowsCrossSite;

/// <summary>
/// Guards against cross-site request forgery with a visitor's cookie or certificate. It relies on <c>Origin</c> and
/// <c>Sec-Fetch-Site</c>, which a page cannot forge.
/// </summary>
internal static class CrossSiteGuard
{
    private const string Refusal =
        "This request came from another site's page. Make it from Portal's own pages, or from a program.";

    /// <summary>Whether another site's page caused the request, even by a link. Sibling hosts count too.</summary>
    public static bool IsCrossSite(this HttpRequest request) =>
        request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site", ..];

    /// <summary>
    /// A foreign origin is refused for reads as well as writes, since a WebSocket opens with a GET. Following a link
    /// sends no origin, so links into Portal still work.
    /// </summary>
    public static void UseCrossSiteGuard(this IApplicationBuilder app) =>
        app.Use(
            (context, next) =>
                IsForged(context.Request) && context.GetEndpoint()?.Metadata.GetMetadata<AllowsCrossSite>() is null
                    ? RefuseAsync(context)
                    : next(context)
        );

    private static bool IsForged(HttpRequest request) =>
        HasForeignOrigin(request) || (IsWrite(request) && request.IsCrossSite());

    private static bool HasForeignOrigin(HttpRequest request) =>
        request.Headers.Origin is [var origin, ..]
        && !string.Equals(origin, $"{request.Scheme}://{request.Host}", StringComparison.OrdinalIgnoreCase);

    private static bool IsWrite(HttpRequest request) =>
        !HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method);

    private static async Task RefuseAsync(HttpContext context)
    {
        if (IsWrite(context.Request))
            await context.RequestServices.GetRequiredService<AccessRefusals>().RecordForbiddenAsync(context, Refusal);

        await context.WriteErrorAsync(
            StatusCodes.Status403Forbidden,
            $"{Refusal} If Portal is behind a proxy, set Portal:PublicUrl."
        );
    }
}
