using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Execution.Accounts;
using Portal.Core.Execution.Local;
using Portal.Core.Execution.Slurm;
using Portal.Core.Execution.Staging;
using Portal.Core.Linux;
using Portal.Core.Registry.Executors;
using Portal.Core.Scheduling;

namespace Portal.Core.Execution;

internal static class ExecutionServices
{
    public static IServiceCollection AddExecution(this IServiceCollection services) =>
        services
            .AddSingleton<Scheduler>()
            .AddSingleton<ProcessExits>()
            .AddSingleton(_ => new ProcessIndex(JobMarker.Variable))
            .AddSingleton<FileChanges>()
            .AddSingleton<RetryingJobStore>()
            .AddSingleton<JobFetcher>()
            .AddSingleton<StoredFileSource>()
            .AddSingleton<StorageReach>()
            .AddSingleton<JobStager>()
            .AddSingleton<JobAccounts>()
            .AddSingleton<LaunchFinder>()
            .AddSingleton<IJobExecutor, LocalExecutor>()
            .AddSlurm()
            .AddSingleton(provider => new ExecutorCatalog([
                .. provider.GetServices<IJobExecutor>().Select(executor => executor.Descriptor),
            ]))
            .AddSingleton<LaunchSecrets>()
            .AddSingleton<CancelCommand>()
            .AddSingleton<JobLimits>()
            .AddSingleton<JobResults>()
            .AddSingleton<JobClaimer>()
            .AddSingleton<JobRequeuer>()
            .AddHostedService(provider => provider.GetRequiredService<JobRequeuer>())
            .AddSingleton<JobRunner>()
            .AddSingleton<JobDispatcher>()
            .AddHostedService(provider => provider.GetRequiredService<JobDispatcher>());
}
