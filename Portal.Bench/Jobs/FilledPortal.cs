using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Portal.Core;
using Portal.Core.Dashboard;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Core.Persistence;
using Portal.E2E.Support;

namespace Portal.Bench.Jobs;

/// <summary>
/// Core's services on a database full of made-up jobs. Nothing is started, so the unfinished ones stay as they are.
/// </summary>
internal sealed class FilledPortal : IAsyncDisposable
{
    /// <summary>The made-up jobs have no folders for clean-up to look for.</summary>
    private static readonly Dictionary<string, object?> NoFolder = new() { [nameof(Job.HasFolder)] = false };

    private readonly DataFolder _data;
    private readonly IHost _host;

    private FilledPortal(string folder)
    {
        // A host, since Core needs its lifetime. It is never started.
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        builder.Configuration.AddJsonFile(Path.Combine(PortalProcess.Repository, "appsettings.json"));
        _data = DataFolder.Open(folder);
        builder.Services.AddPortalCore(_data);
        _host = builder.Build();
    }

    public static async Task<FilledPortal> WithAsync(string folder, int jobs, DateTimeOffset now)
    {
        var portal = new FilledPortal(folder);
        await portal._host.Services.PreparePortalCoreAsync(samples: false, CancellationToken.None);
        await portal.Get<Database>().WriteAsync(db => FillAsync(db, new MadeUpJobs(jobs, now).Make()));
        await portal.Get<TallyUpdater>().CatchUpAsync(CancellationToken.None);
        return portal;
    }

    public T Get<T>()
        where T : notnull => _host.Services.GetRequiredService<T>();

    /// <summary>Deletes the unfinished jobs, which a server would try to run.</summary>
    public Task DropUnfinishedAsync() =>
        Get<Database>()
            .WriteAsync(db =>
                db.Set<Job>().Where(job => JobStates.Unfinished.Contains(job.State)).ExecuteDeleteAsync()
            );

    public async ValueTask DisposeAsync()
    {
        await ((IAsyncDisposable)_host).DisposeAsync();
        _data.Dispose();
    }

    private static async Task<long> FillAsync(PortalDb db, IEnumerable<Job> jobs)
    {
        await using var transaction = await db.Database.BeginTransactionAsync();
        using var rows = new BulkInsert<Job>(db, nameof(Job.Number), NoFolder);
        using var terms = new BulkInsert<JobTerm>(db, nameof(JobTerm.JobNumber), []);
        var number = 0L;
        foreach (var job in jobs)
        {
            number++;
            rows.Add(job, number);
            foreach (var term in job.Terms)
                terms.Add(term, number);
        }

        await transaction.CommitAsync();
        return number;
    }
}
