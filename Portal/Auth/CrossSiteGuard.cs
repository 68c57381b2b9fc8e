using Portal.Api;

namespace Portal.Auth;

/// <summary>Keeps other sites from acting with a visitor's sign-in. A browser names the calling page's origin, and a page cannot forge that.</summary>
internal static class CrossSiteGuard
{
    public static bool HasForeignOrigin(HttpRequest request) =>
        request.Headers.Origin is [var origin, ..] && !string.Equals(origin, $"{request.Scheme}://{request.Host}", StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Reads are refused along with writes, since a WebSocket opens with a GET. Following a link sends no origin, so
    /// links into Portal still work.
    /// </summary>
    public static void UseCrossSiteGuard(this IApplicationBuilder app) => app.Use((context, next) => HasForeignOrigin(context.Request)
        ? context.WriteErrorAsync(StatusCodes.Status403Forbidden, "This request came from another site's page. Make it from Portal's own pages, or from a program.")
        : next(context));
}
