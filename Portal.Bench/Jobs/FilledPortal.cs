using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Portal.Core;
using Portal.Core.Dashboard;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Core.Persistence;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.Bench.Jobs;

/// <summary>Core's services on a database full of made-up jobs. Nothing is started, so the unfinished ones stay as they are.</summary>
internal sealed class FilledPortal : IAsyncDisposable
{
    private readonly TempFolder _temp = new();
    private readonly DataFolder _data;
    private readonly ServiceProvider _services;

    private FilledPortal()
    {
        var settings = new ConfigurationBuilder().AddJsonFile(Path.Combine(PortalProcess.Repository, "appsettings.json")).Build();
        _data = DataFolder.Open(_temp.PathOf("data"));
        _services = new ServiceCollection().AddSingleton<IConfiguration>(settings).AddLogging().AddPortalCore(_data).BuildServiceProvider();
    }

    public static async Task<FilledPortal> WithAsync(int jobs, DateTimeOffset now)
    {
        var portal = new FilledPortal();
        await portal._services.PreparePortalCoreAsync(samples: false, CancellationToken.None);
        await portal.Get<Database>().WriteAsync(db => FillAsync(db, new MadeUpJobs(jobs, now).Make()));
        await portal.Get<TallyKeeper>().CatchUpAsync(CancellationToken.None);
        return portal;
    }

    public T Get<T>()
        where T : notnull => _services.GetRequiredService<T>();

    public async ValueTask DisposeAsync()
    {
        await _services.DisposeAsync();
        _data.Dispose();
        _temp.Dispose();
    }

    private static async Task<long> FillAsync(PortalDb db, IEnumerable<Job> jobs)
    {
        await using var transaction = await db.Database.BeginTransactionAsync();
        using var rows = new BulkInsert<Job>(db, nameof(Job.Number));
        using var terms = new BulkInsert<JobTerm>(db, nameof(JobTerm.JobNumber));
        var number = 0L;
        foreach (var job in jobs)
        {
            rows.Add(job, ++number);
            foreach (var term in job.Terms) terms.Add(term, number);
        }

        await transaction.CommitAsync();
        return number;
    }
}
