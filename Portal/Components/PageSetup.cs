using Microsoft.AspNetCore.Diagnostics;
using MudBlazor;
using MudBlazor.Services;
using Portal.Api;
using Portal.Components.Search;
using Portal.Http;

namespace Portal.Components;

internal static class PageSetup
{
    public static IServiceCollection AddPages(this IServiceCollection services)
    {
        // A form's box sends its whole text in one message, and one that is too large ends the page's connection.
        services
            .AddRazorComponents()
            // A resumed circuit would start its forms empty, without a word. After a reload they get their changes back.
            .AddInteractiveServerComponents(circuits => circuits.PersistedCircuitInMemoryMaxRetained = 0)
            .AddHubOptions(hub => hub.MaximumReceiveMessageSize = JsonBodies.MaxBytes);

        // At the top, a message would cover the page's buttons.
        services.AddMudServices(mud => mud.SnackbarConfiguration.PositionClass = Defaults.Classes.Position.BottomRight);
        return services.AddCascadingAuthenticationState().AddSingleton<SearchResults>();
    }

    public static void UseNotFoundPage(this IApplicationBuilder app)
    {
        app.UseStatusCodePagesWithReExecute("/not-found", createScopeForStatusCodePages: true);
        app.Use(
            async (context, next) =>
            {
                await next(context);
                var wantsPage =
                    context.Response.StatusCode == StatusCodes.Status404NotFound
                    && !context.Request.IsFromProgram()
                    && HttpMethods.IsGet(context.Request.Method);
                if (!wantsPage && context.Features.Get<IStatusCodePagesFeature>() is { } pages)
                    pages.Enabled = false;
            }
        );
    }

    // Blazor's own policy would take the place of the fuller one in SecurityHeaders.
    public static void MapPages(this IEndpointRouteBuilder routes) =>
        routes
            .MapRazorComponents<App>()
            .AddInteractiveServerRenderMode(server => server.ContentSecurityFrameAncestorsPolicy = null);
}
