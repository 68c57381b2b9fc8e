using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.Storage;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>Starts a saved job by hand. Whoever does so chooses only its parameters: it runs as its owner.</summary>
internal sealed class RunStarter(
    Database database,
    SavedJobAccess access,
    JobTransactions transactions,
    RunPlanner planner,
    RunRecorder recorder,
    AttachmentStore attachments,
    DiskSpace disks,
    SavedJobLoop loop,
    TimeProvider clock
)
{
    /// <summary>For a start by hand, each saved job before it stands for its last success that was not a guest's.</summary>
    public static async Task<Dictionary<string, string>> FindLatestUpstreamAsync(PortalDb db, SavedJob saved)
    {
        var jobs = new Dictionary<string, string>();
        foreach (var id in saved.Definition.After.Where(id => RunComposer.TakesFilesOf(saved.Definition, id)))
        {
            var runs =
                from before in db.Set<SavedJob>()
                join run in db.Set<SavedRun>() on before.Number equals run.SavedJobNumber
                where before.Id == id && run.State == JobState.Succeeded && run.JobNumber != null
                where run.StarterKey == null || run.StarterKey == before.OwnerKey
                orderby run.LogicalTime descending
                select run.JobId;
            if (await runs.FirstOrDefaultAsync() is { } jobId)
                jobs[id] = jobId;
        }

        return jobs;
    }

    /// <exception cref="PortalException">The caller may not run it.</exception>
    public Task<IReadOnlyList<Parameter>> ReadParametersAsync(Caller caller, string id) =>
        database.ReadAsync(async db => (await access.OpenAsync(db, caller, id)).ToRun().Definition.Parameters);

    /// <summary>If it is refused, nothing is recorded.</summary>
    /// <param name="given">Its logical time and its starter are set here.</param>
    public async Task<Job> StartAsync(Caller caller, string id, RunInput given)
    {
        disks.ThrowIfFull();
        using var files = attachments.Begin();
        var ((saved, rights), planned) = await database.ReadAsync(async db =>
        {
            var opened = await access.OpenAsync(db, caller, id);
            var found = opened.ToRun();
            given = await WithStoredFilesAsync(db, caller, found.Definition.Parameters, given);
            CheckKinds(found.Definition.Parameters, given);
            var input = given with
            {
                LogicalTime = clock.GetUtcNow(),
                Starter = Identity.Of(caller),
                Upstream = await RequireUpstreamAsync(db, found),
            };
            return (
                opened,
                await planner.PlanAsync(db, found, await SavedJobAccess.GetOwnerAsync(db, found), input, files)
            );
        });
        if (!rights.Views && planned.Plan.Refusal is { } refusal)
        {
            throw new PortalException(
                refusal.Kind,
                $"It cannot start as things are now: ask {saved.OwnerName}, who can see why on its page."
            );
        }

        planned.Plan.ThrowIfRefused();
        await files.SyncAsync();

        var job = await transactions.RunAsync(transaction => RecordAsync(transaction, caller, saved, planned, files));
        files.Keep();
        loop.Hurry();
        return job;
    }

    /// <summary>A <c>files:</c> address is looked up with the starter's rights, not the owner's.</summary>
    private static async Task<RunInput> WithStoredFilesAsync(
        PortalDb db,
        Caller caller,
        IReadOnlyList<Parameter> parameters,
        RunInput given
    )
    {
        var (values, files) = (given.Values.ToDictionary(), given.Files.ToDictionary());
        foreach (
            var name in parameters
                .Where(parameter => parameter.Type == Parameter.File)
                .Select(parameter => parameter.Name)
        )
        {
            if (values.TryGetValue(name, out var address) && FilesAddress.IsOne(address) && values.Remove(name))
                files[name] = SentFile.Of(await db.GetFileAsync(caller, FilesAddress.Parse(address)));
        }

        return given with
        {
            Values = values,
            Files = files,
        };
    }

    /// <summary>Text for a file would let the starter pick any path for the owner's script to read.</summary>
    private static void CheckKinds(IReadOnlyList<Parameter> parameters, RunInput given)
    {
        var problems = new List<Problem>();
        foreach (var parameter in parameters)
        {
            if (parameter.Type == Parameter.File && given.Values.ContainsKey(parameter.Name))
            {
                problems.Add(
                    new Problem(parameter.Name, "This is a file: send it in a multipart form, or give `files:PATH`.")
                );
            }
            else if (parameter.Type != Parameter.File && given.Files.ContainsKey(parameter.Name))
            {
                problems.Add(new Problem(parameter.Name, "This is no file: send it as text."));
            }
        }

        if (problems.Count > 0)
            throw FieldRules.Refuse(problems);
    }

    private static async Task<Dictionary<string, string>> RequireUpstreamAsync(PortalDb db, SavedJob saved)
    {
        var jobs = await FindLatestUpstreamAsync(db, saved);
        return
            saved.Definition.After.FirstOrDefault(id =>
                RunComposer.TakesFilesOf(saved.Definition, id) && !jobs.ContainsKey(id)
            )
                is { } lacking
            ? throw new PortalException(
                Refusal.Invalid,
                $"It takes files from `{lacking}`, which has no run that succeeded: run that first."
            )
            : jobs;
    }

    /// <summary>The first millisecond from then on that no run has, and that no schedule could have.</summary>
    private static async Task<DateTimeOffset> FindFreeTimeAsync(RunBook book, DateTimeOffset from)
    {
        var time = DateTimeOffset.FromUnixTimeMilliseconds(from.ToUnixTimeMilliseconds());
        while (!SavedRun.IsByHand(time) || await book.Runs.AnyAsync(run => run.LogicalTime == time))
            time = time.AddMilliseconds(1);

        return time;
    }

    private async Task<Job> RecordAsync(
        JobTransaction transaction,
        Caller caller,
        SavedJob read,
        PlannedRun planned,
        AttachmentSet files
    )
    {
        var saved = (await access.OpenAsync(transaction.Db, caller, read.Id)).ToRun();
        if ((saved.Number, saved.Revision) != (read.Number, read.Revision))
            throw new PortalException(Refusal.Conflict, $"`{saved.Id}` has just been changed: start it again.");

        var book = new RunBook(transaction.Db, saved, clock.GetUtcNow());
        var time = await FindFreeTimeAsync(book, planned.Submission.LogicalTime!.Value);
        var run = book.Add(time);
        var job = await recorder.RecordAsync(
            transaction,
            run,
            planned with
            {
                Submission = planned.Submission with { LogicalTime = time },
            },
            files
        );
        if (job.State.IsFinal())
            throw new PortalException(Refusal.TooMany, job.Message);

        await book.PassOnAsync([run]);
        return job;
    }
}
