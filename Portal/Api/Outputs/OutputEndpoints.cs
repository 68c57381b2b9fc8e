namespace Portal.Api.Outputs;

internal static class OutputEndpoints
{
    public static IEndpointRouteBuilder MapOutputs(this IEndpointRouteBuilder routes) => routes;
}
