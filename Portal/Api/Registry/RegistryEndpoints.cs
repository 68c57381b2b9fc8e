using Portal.Core.Registry;

namespace Portal.Api.Registry;

internal static class RegistryEndpoints
{
    public static void MapRegistry(this IEndpointRouteBuilder genie)
    {
        var clusters = ResourceEndpoints<ClusterBody, Cluster>.Map(genie);
        var commands = ResourceEndpoints<CommandBody, Command>.Map(genie);
        ResourceEndpoints<ApplicationBody, Application>.Map(genie);

        new LinkEndpoints<Cluster, CommandBody, Command>(cluster => cluster.CommandIds, (cluster, ids) => cluster with { CommandIds = ids }).Map(clusters);
        new LinkEndpoints<Command, ApplicationBody, Application>(command => command.ApplicationIds, (command, ids) => command with { ApplicationIds = ids }).Map(commands);
    }
}
