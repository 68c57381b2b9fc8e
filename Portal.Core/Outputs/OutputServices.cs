using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Outputs.Results;

namespace Portal.Core.Outputs;

internal static class OutputServices
{
    public static IServiceCollection AddOutputs(this IServiceCollection services) =>
        LogOptions
            .AddTo(services)
            .AddSingleton<SearchTurns>()
            .AddSingleton<JobFiles>()
            .AddSingleton<LocalJobFileReader>()
            .AddSingleton<IJobFileReader>(provider => provider.GetRequiredService<LocalJobFileReader>())
            .AddSingleton<LogQueries>()
            .AddSingleton<ResultQueries>()
            .AddSingleton<EngineLinks>()
            .AddSingleton<LogTails>()
            .AddSingleton<StreamStatistics>();
}
