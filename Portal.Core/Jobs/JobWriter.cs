using Microsoft.EntityFrameworkCore;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>
/// Group commit for jobs: the writes that arrive during one commit share the next, so a busy server waits for the disk
/// once for many jobs, and an idle one saves at once. If a shared commit fails, each write is retried alone.
/// </summary>
internal sealed class JobWriter(Database database, JobFeed feed, JobEndings endings)
{
    private const int MaxBatch = 64;

    // Compiled, since every job runs it three times. Not static, since a compiled query serves one provider only.
    private readonly Func<PortalDb, long[], IAsyncEnumerable<Job>> _load = EF.CompileAsyncQuery(
        (PortalDb db, long[] numbers) => db.Set<Job>().Where(job => numbers.Contains(job.Number))
    );

    private readonly Queue<Write> _waiting = new();
    private bool _busy;

    /// <param name="number">The job to load and pass to <paramref name="apply"/>. Null for an insert.</param>
    /// <param name="apply">Returns the job that it changed or added. It may run more than once.</param>
    public Task<Job> SaveAsync(long? number, Func<PortalDb, Job?, Task<Job>> apply)
    {
        var write = new Write(number, apply);
        lock (_waiting)
        {
            _waiting.Enqueue(write);
            if (!_busy)
                _ = Task.Run(DrainAsync);

            _busy = true;
        }

        return write.Saved.Task;
    }

    private async Task<List<Result>> CommitAsync(PortalDb db, List<Write> batch)
    {
        var numbers = batch.Select(write => write.Number).OfType<long>().ToArray();
        var stored = numbers.Length == 0 ? [] : await _load(db, numbers).ToDictionaryAsync(job => job.Number);
        var applied = new List<Result>();
        foreach (var write in batch)
            applied.Add(await ApplyAsync(db, write, write.Number is { } number ? stored[number] : null));

        // Detect changes once. Otherwise EF Core does it for every Entry call. The context pool resets this switch.
        db.ChangeTracker.AutoDetectChangesEnabled = false;
        db.ChangeTracker.DetectChanges();
        var results = applied.ConvertAll(result =>
            result with
            {
                Changed = db.Entry(result.Job).State != EntityState.Unchanged,
            }
        );
        try
        {
            await db.SaveChangesAsync();
            return results;
        }
        catch (DbUpdateException error) when (batch is [{ Number: null }] && db.IsDuplicate(error))
        {
            throw new PortalException(Refusal.Conflict, JobRequestRules.IdIsTaken(applied[0].Job.Id));
        }
        catch (DbUpdateException error)
            when (applied.Exists(result => result.NextAttempt is not null) && db.IsDuplicate(error))
        {
            throw new DbUpdateConcurrencyException(
                "Another node has ended the job, and added its next attempt.",
                error
            );
        }
    }

    private async Task<Result> ApplyAsync(PortalDb db, Write write, Job? stored)
    {
        var hadEnded = stored is not null && stored.State.IsFinal();
        var job = await write.Apply(db, stored);
        return new Result(job, job.State.IsFinal() && !hadEnded ? await endings.AddAsync(db, job) : null);
    }

    private async Task DrainAsync()
    {
        while (TakeBatch() is { Count: > 0 } batch)
            await SaveBatchAsync(batch);
    }

    /// <summary>A job's second change waits for the next commit, so that each of its states is published.</summary>
    private List<Write> TakeBatch()
    {
        var batch = new List<Write>();
        var numbers = new HashSet<long>();
        lock (_waiting)
        {
            while (batch.Count < MaxBatch && _waiting.TryPeek(out var next))
            {
                var isSecondChange = next.Number is { } number && !numbers.Add(number);
                if (isSecondChange)
                    break;

                batch.Add(_waiting.Dequeue());
            }

            _busy = batch.Count > 0;
        }

        return batch;
    }

    private async Task SaveBatchAsync(List<Write> batch)
    {
        try
        {
            var results = await database.WriteAsync(db => CommitAsync(db, batch));
            foreach (var (write, (job, nextAttempt, changed)) in batch.Zip(results))
            {
                if (changed)
                    feed.Publish(job);
                if (nextAttempt is not null)
                    feed.Publish(nextAttempt);

                write.Saved.SetResult(job);
            }
        }
        catch (DbUpdateConcurrencyException) when (batch.Count == 1)
        {
            // Another node changed a state first. Apply the write again, to the job as it is now. Several writes are
            // taken apart first, since a new job's taken id looks the same, and would stay taken.
            await SaveBatchAsync(batch);
        }
        catch (Exception error) when (batch.Count > 1 && !Database.IsUnreachable(error))
        {
            foreach (var write in batch)
                await SaveBatchAsync([write]);
        }
        catch (Exception error)
        {
            // No retry when the database is unreachable: each write would wait out its own timeout, and if only the
            // response to the commit was lost, a new job would conflict with itself.
            foreach (var write in batch)
                write.Saved.SetException(error);
        }
    }

    private sealed record Result(Job Job, Job? NextAttempt, bool Changed = false);

    private sealed record Write(long? Number, Func<PortalDb, Job?, Task<Job>> Apply)
    {
        public TaskCompletionSource<Job> Saved { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
