using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Portal.Core.Access;
using Portal.Core.Alerts;
using Portal.Core.Archives;
using Portal.Core.Audit;
using Portal.Core.Auth;
using Portal.Core.Batches;
using Portal.Core.Dashboard;
using Portal.Core.Differences;
using Portal.Core.Execution;
using Portal.Core.Files;
using Portal.Core.FollowUps;
using Portal.Core.Health;
using Portal.Core.Housekeeping;
using Portal.Core.Impact;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Metrics;
using Portal.Core.Nodes;
using Portal.Core.Notifications;
using Portal.Core.Outputs;
using Portal.Core.Persistence;
using Portal.Core.Recovery;
using Portal.Core.Registry;
using Portal.Core.Samples;
using Portal.Core.SavedJobs;
using Portal.Core.Scheduling;
using Portal.Core.Secrets;
using Portal.Core.Sequencing;
using Portal.Core.Sharing;
using Portal.Core.Statistics;
using Portal.Core.Storage;
using Portal.Core.Teams;
using Portal.Core.Usage;
using Portal.Core.Workflows;
using Portal.Core.Workflows.Catalogue;

namespace Portal.Core;

internal static class CoreServices
{
    public static IServiceCollection AddPortalCore(this IServiceCollection services, DataFolder data)
    {
        services.TryAddSingleton(TimeProvider.System);
        return services
            .AddSingleton(data)
            .AddPersistence()
            .AddSingleton<AuditLog>()
            .AddSingleton<RegistryStore>()
            .AddSingleton<QueueControl>()
            .AddSingleton<QueueOrder>()
            .AddSingleton<ImpactPreview>()
            .AddSingleton<ExampleJobs>()
            .AddSingleton<TeamStore>()
            .AddSingleton<DefaultShares>()
            .AddSingleton<JobSharing>()
            .AddAuth()
            .AddFiles()
            .AddStorage()
            .AddSingleton<RemovalImpact>()
            .AddSingleton<FileKeeper>()
            .AddJobs()
            .AddSecrets()
            .AddDashboard()
            .AddExecution()
            .AddFollowUps()
            .AddArchives()
            .AddNotifications()
            .AddHousekeeping()
            .AddHealth()
            .AddPortalMetrics()
            .AddNodes()
            .AddRecovery()
            .AddStatistics()
            .AddUsage()
            .AddWorkflows()
            .AddOutputs()
            .AddSequencing()
            .AddAlerts()
            .AddSavedJobs()
            .AddSingleton<JobComparer>()
            .AddSingleton<BatchQueries>()
            .AddSingleton<BatchControl>()
            .AddSingleton<BatchFiles>();
    }

    /// <summary>Makes the stored state ready for use. Call it before the host starts.</summary>
    /// <param name="samples">Whether an empty database gets the sample cluster, commands, workflows and saved job.</param>
    public static async Task PreparePortalCoreAsync(
        this IServiceProvider services,
        bool samples,
        CancellationToken cancellation
    )
    {
        // First, since they may be what fills the disk.
        services.GetRequiredService<AttachmentStore>().DeleteUnfinished();
        services.GetRequiredService<StorageRoot>().Create();
        services.GetRequiredService<PackageStore>().DeleteUnfinished();

        services.GetRequiredService<JobDirectories>().CreateRoot();
        var database = services.GetRequiredService<Database>();
        await database.MigrateAsync(cancellation);
        await services.GetRequiredService<StartupRecovery>().RunAsync(cancellation);
        await services.GetRequiredService<KeyCheck>().RunAsync(cancellation);
        await services.GetRequiredService<QueueControl>().LoadAsync();
        await services.GetRequiredService<NodeHeartbeat>().BeatAsync();
        await services.GetRequiredService<NodeDirectory>().LoadDrainAsync();

        var registry = services.GetRequiredService<RegistryStore>();
        await registry.RefreshAsync(cancellation);
        if (
            samples
            && registry.Current.IsEmpty
            && !await database.ReadAsync(db => db.Set<Job>().AnyAsync(cancellation))
        )
        {
            await SampleRegistry.InstallAsync(registry);
            await SampleWorkflows.InstallAsync(services.GetRequiredService<WorkflowInstaller>(), cancellation);
            await SampleSavedJob.InstallAsync(services.GetRequiredService<SavedJobStore>());
        }
    }
}
