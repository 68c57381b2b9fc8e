using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Jobs;
using Portal.Core.SavedJobs.Runs;

namespace Portal.Core.SavedJobs;

internal static class SavedJobServices
{
    public static IServiceCollection AddSavedJobs(this IServiceCollection services) =>
        services
            .AddSingleton<SavedJobAccess>()
            .AddSingleton<SavedJobRules>()
            .AddSingleton<SavedJobLinks>()
            .AddSingleton<SavedJobWriter>()
            .AddSingleton<SavedJobStore>()
            .AddSingleton<SavedJobControl>()
            .AddSingleton<SavedJobDrafts>()
            .AddSingleton<SavedJobQueries>()
            .AddSingleton<SavedJobHistory>()
            .AddSingleton<RunComposer>()
            .AddSingleton<RunPlanner>()
            .AddSingleton<RunRecorder>()
            .AddSingleton<RunLauncher>()
            .AddSingleton<RunStarter>()
            .AddSingleton<RunForecast>()
            .AddSingleton<RunQueries>()
            .AddSingleton<Backfills>()
            .AddSingleton<ForcedPauses>()
            .AddSingleton<IJobEndingHook, SettledRuns>()
            .AddSingleton<SavedJobStep>()
            .AddSingleton<SavedJobLoop>()
            .AddHostedService(provider => provider.GetRequiredService<SavedJobLoop>());
}
