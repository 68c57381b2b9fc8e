using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Jobs;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Runs;

namespace Portal.Core.Workflows;

internal static class WorkflowServices
{
    public static IServiceCollection AddWorkflows(this IServiceCollection services)
    {
        WorkflowOptions.AddTo(services);
        return services
            .AddSingleton<PackageStore>()
            .AddSingleton<DatasetStore>()
            .AddSingleton<DatasetInstaller>()
            .AddSingleton<WorkflowCatalogue>()
            .AddSingleton<WorkflowInstaller>()
            .AddSingleton<DropFolder>()
            .AddSingleton<WorkflowForms>()
            .AddSingleton<WorkflowSubmitter>()
            .AddSingleton<RunReports>()
            .AddSingleton<RunInputQueries>()
            .AddSingleton<IStagingHook, WorkflowStaging>()
            .AddHostedService<WorkflowUpkeep>();
    }
}
