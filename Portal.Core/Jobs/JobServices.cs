using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Files.Local;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Search;
using Portal.Core.Jobs.Sql;

namespace Portal.Core.Jobs;

internal static class JobServices
{
    public static IServiceCollection AddJobs(this IServiceCollection services)
    {
        JobOptions.AddTo(services);
        return services
            .AddSingleton<JobDirectories>()
            .AddSingleton<DiskSpace>()
            .AddSingleton<ArchiveLocations>()
            .AddSingleton(provider => new SharedFolder(provider.GetRequiredService<JobDirectories>().Root))
            .AddSingleton(provider => new SharedFolder(provider.GetRequiredService<ArchiveLocations>().Folder))
            .AddSingleton<JobFileRules>()
            .AddSingleton<AttachmentStore>()
            .AddSingleton<SharedAttachments>()
            .AddSingleton<JobFeed>()
            .AddSingleton<JobEndings>()
            .AddSingleton<JobWriter>()
            .AddSingleton<JobTransactions>()
            .AddSingleton<HeldJobRecorder>()
            .AddSingleton<JobStore>()
            .AddSingleton<QueueLimits>()
            .AddSingleton<JobQueries>()
            .AddSingleton<JobSearch>()
            .AddSingleton<JobPlanner>()
            .AddSingleton<IStagingHook, SqlScripts>()
            .AddSingleton<JobFactory>()
            .AddSingleton<JobSubmitter>()
            .AddSingleton<JobReruns>()
            .AddSingleton<JobKiller>();
    }
}
