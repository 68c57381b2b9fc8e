using Portal.Api.Access;
using Portal.Api.Admin;
using Portal.Api.Alerts;
using Portal.Api.Differences;
using Portal.Api.Health;
using Portal.Api.Jobs;
using Portal.Api.Metrics;
using Portal.Api.OpenApi;
using Portal.Api.Outputs;
using Portal.Api.Registry;
using Portal.Api.Routing;
using Portal.Api.SavedJobs;
using Portal.Api.Secrets;
using Portal.Api.Sequences;
using Portal.Api.Statistics;
using Portal.Api.Storage;
using Portal.Api.Teams;
using Portal.Api.Usage;
using Portal.Api.Workflows;

namespace Portal.Api;

internal static class ApiSetup
{
    public static IServiceCollection AddApi(this IServiceCollection services) =>
        services
            .AddSingleton<UnrecordedRefusals>()
            .AddSingleton<OpenUploads>()
            .AddApiReference()
            .AddMetricsEndpoint()
            .ConfigureHttpJsonOptions(json => GenieJson.Configure(json.SerializerOptions))
            .Configure<RouteHandlerOptions>(handlers => handlers.ThrowOnBadRequest = true);

    public static void MapApi(this WebApplication routes)
    {
        routes.MapRoot();
        routes.MapApiReference();
        var genie = routes.MapGroup("/api/v3");
        genie.MapRegistry();
        genie.MapJobs();
        routes.MapGroup("/api/portal").MapRouting();
        routes.MapAdmin();
        routes.MapWholeRegistry();
        routes.MapAccess();
        routes.MapTeams();
        routes.MapShares();
        routes.MapSecrets();
        routes.MapReruns();
        routes.MapSequences();
        routes.MapBatches();
        routes.MapSavedJobs();
        routes.MapSavedRuns();
        routes.MapSaving();
        routes.MapChanges();
        routes.MapAlerts();
        routes.MapFiles();
        routes.MapUploads();
        routes.MapJobExport();
        routes.MapOutputs();
        routes.MapStatistics();
        routes.MapUsage();
        routes.MapWorkflows();
        routes.MapHealth();
        routes.MapMetrics();
    }
}
