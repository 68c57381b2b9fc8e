using Microsoft.Extensions.Options;
using Portal.Api;
using Portal.Api.Jobs;
using Portal.Api.Outputs;
using Portal.Auth;
using Portal.Components;
using Portal.Components.Routing;
using Portal.Core;
using Portal.Core.Files.Local;
using Portal.Core.Persistence;
using Portal.Http;
using Portal.Hubs;
using Portal.Nodes;

namespace Portal.Hosting;

/// <summary>Builds the server: its services, then its request pipeline.</summary>
internal static class PortalApplication
{
    public static WebApplication Build(ServerArguments arguments, DataFolder data)
    {
        var builder = WebApplication.CreateBuilder(
            new WebApplicationOptions
            {
                // Beside the program, so that it finds its defaults and assets from any working folder.
                ContentRootPath = AppContext.BaseDirectory,
                ApplicationName = typeof(PortalApplication).Assembly.GetName().Name,
                Args = ["--hostBuilder:reloadConfigOnChange=false"],
            }
        );
        builder.Configuration.AddPortalSettings(arguments);
        PersistenceServices.BeginWarmUp(builder.Configuration);
        builder.Logging.AddSimpleConsole(console =>
        {
            console.SingleLine = true;
            console.TimestampFormat = "yyyy-MM-dd HH:mm:ss ";
        });
        builder.WebHost.UseStaticWebAssets();
        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = JsonBodies.MaxBytes;
        });

        builder.Services.AddPortalCore(data).AddApi().AddJobHub().AddPages();
        PublicAddressOptions.AddTo(builder.Services);
        if (arguments.ConfigFile is { } settingsFile)
            builder.Services.AddSingleton(new SecretFiles(Path.GetFullPath(settingsFile)));

        builder.AddPortalAuth(arguments.NoAuth, data);
        builder.Services.AddNodeForwarding(builder.Configuration);

        var app = builder.Build();

        // Before anything reads one section of the settings, so that the mistakes in all of them are reported together.
        app.Services.GetRequiredService<IStartupValidator>().Validate();
        KnownSettings.WarnOfUnknown(app.Configuration, app.Logger);
        app.Services.GetRequiredService<OpenUploads>().RememberThoseCutOff();

        app.UseShutdownGrace();
        app.UsePublicAddress();
        app.UseSecurityHeaders();
        app.UseNotFoundPage();
        app.UseApiErrors();
        app.UseUnrecordedRefusals();
        app.UseGenieFileLinks();
        app.UseRouting();
        app.UsePortalAuth();
        app.UseNodeForwarding();
        app.UseAntiforgery();

        app.MapStaticAssets().AllowAnonymous();
        app.MapApi();
        app.MapJobHub();
        app.MapRoutePreview();
        app.MapPages();
        return app;
    }
}
