using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Execution.Local;
using Portal.Core.Execution.Staging;
using Portal.Core.Linux;
using Portal.Core.Scheduling;

namespace Portal.Core.Execution;

internal static class ExecutionServices
{
    public static IServiceCollection AddExecution(this IServiceCollection services) => services
        .AddSingleton<Scheduler>()
        .AddSingleton<ProcessExits>()
        .AddSingleton<PatientLedger>()
        .AddSingleton<JobStager>()
        .AddSingleton<LocalExecutor>()
        .AddSingleton<JobLimits>()
        .AddSingleton<JobResults>()
        .AddSingleton<JobRunner>()
        .AddHostedService<JobDispatcher>();
}
