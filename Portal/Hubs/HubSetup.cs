namespace Portal.Hubs;

internal static class HubSetup
{
    public static IServiceCollection AddJobHub(this IServiceCollection services)
    {
        services.AddSignalR().AddMessagePackProtocol();
        return services.AddSingleton<HubQuotas>().AddSingleton<ShareWatcher>();
    }

    public static IEndpointRouteBuilder MapJobHub(this IEndpointRouteBuilder routes)
    {
        routes.MapHub<JobsHub>("/hubs/jobs", transport => transport.CloseOnAuthenticationExpiration = true);
        return routes;
    }
}
