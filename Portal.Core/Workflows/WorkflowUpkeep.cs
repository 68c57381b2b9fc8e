using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Runs;

namespace Portal.Core.Workflows;

/// <summary>
/// Picks up what is dropped into the workflows folder, and deletes the packages that nothing needs any more.
/// </summary>
internal sealed partial class WorkflowUpkeep(
    DropFolder dropFolder,
    PackageStore packages,
    Database database,
    TimeProvider clock,
    ILogger<WorkflowUpkeep> logger
) : BackgroundService
{
    private const int ScansPerSweep = 360;

    private static readonly TimeSpan ScanPeriod = TimeSpan.FromSeconds(10);

    public async Task SweepAsync()
    {
        var waiting = await database.ReadAsync(db =>
            db.Set<Job>()
                .Where(job => JobStates.Unfinished.Contains(job.State))
                .Where(job => job.IsWorkflowRun)
                .Include(job => job.Details)
                .ToListAsync()
        );
        await packages.SweepAsync([
            .. waiting
                .Select(WorkflowJobs.RunOf)
                .SelectMany(run => run is null ? [] : run.Others.Append(run.App))
                .Select(app => app.Package),
        ]);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(ScanPeriod, clock);
        var scans = 0;
        do
        {
            try
            {
                await dropFolder.ScanAsync();
                if (++scans % ScansPerSweep == 0)
                    await SweepAsync();
            }
            catch (Exception error)
            {
                LogFailure(logger, error);
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Warning, "The workflows could not be brought up to date, and will be tried again")]
    private static partial void LogFailure(ILogger logger, Exception error);
}
