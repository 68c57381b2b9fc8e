using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using Portal.Core.Execution;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.Scheduling;
using Portal.Testing;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Nodes;

public sealed class DatabaseFaultTests
{
    [Theory]
    [OnEachSharedDatabase]
    public async Task A_job_that_is_being_staged_when_the_database_stops_runs_once_it_is_back(string provider)
    {
        await using var server = await IDatabaseServer.StartAsync(provider);
        await using var portal = await StartAsync(
            services => services.AddSingleton(server).AddSingleton<IStagingHook, Outage>(),
            await server.CreateDatabaseAsync()
        );

        var job = await portal.SubmitAsync(Bash("cat input"), ("input", "kept"));

        await Eventually.True(() => portal.Read(job) == "kept");
        Assert.Equal(JobState.Succeeded, (await portal.EndOfAsync(job)).State);
    }

    [Theory]
    [OnEachSharedDatabase]
    public async Task A_transaction_that_a_dead_node_left_open_does_not_hold_up_the_queue_for_good(string provider)
    {
        await using var portal = await StartAsync([
            .. await SharedDatabases.CreateAsync(provider),
            "Portal:Nodes:SilenceSeconds=3",
        ]);
        await portal.Get<QueueControl>().PauseAsync(Admin, null);
        var job = await portal.SubmitAsync(Bash("true"));
        var dead = portal.Get<IDatabaseEngine>().CreateContext();
        await dead.Database.BeginTransactionAsync();
        await dead.Database.ExecuteSqlRawAsync("""SELECT 1 FROM "Jobs" FOR UPDATE""");

        await portal.Get<QueueControl>().ResumeAsync(Admin);

        Assert.Equal(JobState.Succeeded, (await portal.EndOfAsync(job)).State);
    }

    [Fact]
    public async Task A_change_that_was_saved_though_its_answer_was_lost_is_still_announced()
    {
        await using var portal = await StartAsync();
        await portal.Get<QueueControl>().PauseAsync(Admin, null);
        var job = await portal.SubmitAsync(Bash("true"));
        await using var db = portal.Get<IDatabaseEngine>().CreateContext();

        await portal
            .Get<RetryingJobStore>()
            .ChangeAsync(
                job.Number,
                current =>
                {
                    if (current.State == JobState.Killed)
                        return;

                    db.Set<Job>().ExecuteUpdate(set => set.SetProperty(row => row.State, JobState.Killed));
                    throw new NpgsqlException("No answer", new IOException());
                },
                CancellationToken.None
            );

        Assert.Empty(portal.Get<Scheduler>().Known);
    }

    /// <summary>Stops the database under the first staging, which reads from it as that of a workflow does.</summary>
    private sealed class Outage(IDatabaseServer server, Database database) : IStagingHook
    {
        private bool _over;

        public async Task<IReadOnlyList<string>> StageAsync(Job job, string folder, CancellationToken cancellation)
        {
            if (_over)
                return [];

            _over = true;
            await server.StopAsync();
            try
            {
                return await database.ReadAsync(db => db.Set<Job>().Select(row => row.Id).ToListAsync(cancellation));
            }
            finally
            {
                await server.StartAgainAsync();
            }
        }
    }
}
