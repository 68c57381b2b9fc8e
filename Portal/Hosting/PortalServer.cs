using System.Runtime;
using Microsoft.Extensions.Options;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Auth;
using Portal.Core.Nodes;
using Portal.Http;

namespace Portal.Hosting;

/// <summary>Starts the server, says how to reach it, and runs it until it is told to stop.</summary>
internal static class PortalServer
{
    public static async Task<int> RunAsync(ServerArguments arguments)
    {
        try
        {
            if (!OperatingSystem.IsLinux())
                throw new StartupException("The server runs on Linux only. Elsewhere, run it in Docker or WSL.");

            using var data = DataFolder.Open(arguments.DataFolder);

            // The runtime records what it JIT-compiles during this start, and next time compiles that early on another
            // core.
            ProfileOptimization.SetProfileRoot(data.Path);
            ProfileOptimization.StartProfile("startup.profile");

            await using var app = PortalApplication.Build(arguments, data);

            // Both are mostly compilation, so each gets a core.
            await Task.WhenAll(
                Task.Run(() => app.Services.PreparePortalCoreAsync(!arguments.NoSamples, CancellationToken.None)),
                Task.Run(() => CompileRoutes(app))
            );
            await ServeAsync(app, data);
            return 0;
        }
        catch (Exception error) when (StartupFailures.Explain(error) is { } message)
        {
            await Console.Error.WriteLineAsync($"Portal cannot start. {message}");
            return 1;
        }
    }

    /// <summary>
    /// Builds the endpoints once. Otherwise the framework recompiles every route's handler for each component that
    /// reads the routes.
    /// </summary>
    private static void CompileRoutes(IEndpointRouteBuilder routes)
    {
        var compiled = new DefaultEndpointDataSource([.. routes.DataSources.SelectMany(source => source.Endpoints)]);
        routes.DataSources.Clear();
        routes.DataSources.Add(compiled);
    }

    private static async Task ServeAsync(WebApplication app, DataFolder data)
    {
        try
        {
            await app.StartAsync();
            await app
                .Services.GetRequiredService<NodeHeartbeat>()
                .AnnounceAsync(FirstUrl(app, Environment.MachineName));
            RunningServer.Record(data, app.Urls);
        }
        catch
        {
            // The background services are already running, and would crash if the database were disposed under them.
            // A failure to stop them must not hide why the start failed.
            await app.StopAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }

        Announce(app, data);

        // An idle server allocates too little for a collection, and would hold the garbage of its start for hours.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        await app.WaitForShutdownAsync();
    }

    /// <param name="host">Replaces a wildcard address, which nobody can connect to.</param>
    private static string FirstUrl(WebApplication app, string host) =>
        app
            .Urls.First()
            .Replace("://[::]", $"://{host}", StringComparison.Ordinal)
            .Replace("://0.0.0.0", $"://{host}", StringComparison.Ordinal);

    private static void Announce(WebApplication app, DataFolder data)
    {
        var url = FirstUrl(app, "localhost");
        var publicUrl = app.Services.GetRequiredService<IOptions<PublicAddressOptions>>().Value.Url is { } address
            ? $"Its public address is {address.AbsoluteUri}{Environment.NewLine}"
            : "";
        var link = app.Services.GetService<StartupToken>() is { } token
            ? $"Sign in: {url}{SignInEndpoints.Path}?token={token.Value}"
            : $"Open {url}/";
        Console.WriteLine(
            $"{Environment.NewLine}Portal is running, with its data in {data.Path}{Environment.NewLine}"
                + $"{publicUrl}{link}{Environment.NewLine}"
        );
    }
}
