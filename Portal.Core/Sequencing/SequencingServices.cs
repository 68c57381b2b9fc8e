using Microsoft.Extensions.DependencyInjection;
using Portal.Core.FollowUps;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Waits;

namespace Portal.Core.Sequencing;

internal static class SequencingServices
{
    public static IServiceCollection AddSequencing(this IServiceCollection services) =>
        services
            .AddSingleton<IJobEndingHook, SettledJobs>()
            .AddSingleton<IJobFileSource, JobFileSource>()
            .AddSingleton<JobReleaser>()
            .AddSingleton<BatchFeeder>()
            .AddSingleton<SequenceStep>()
            .AddSingleton<AttemptControl>()
            .AddSingleton<JobResumer>()
            .AddSingleton<SequenceQueries>()
            .AddHostedService<Sequencer>();
}
