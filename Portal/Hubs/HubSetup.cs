namespace Portal.Hubs;

internal static class HubSetup
{
    public static IServiceCollection AddJobHub(this IServiceCollection services) => services;

    public static IEndpointRouteBuilder MapJobHub(this IEndpointRouteBuilder routes) => routes;
}
