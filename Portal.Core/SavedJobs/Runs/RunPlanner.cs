using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs.Parameters;

namespace Portal.Core.SavedJobs.Runs;

internal sealed record PlannedRun(Submission Submission, JobPlan Plan);

/// <summary>Plans one run of a saved job as any job is planned, with its owner's rights of now, and changes nothing.</summary>
internal sealed class RunPlanner(RunComposer composer, JobPlanner planner)
{
    public static Submission SubmissionOf(SavedJob saved, Caller owner, RunInput input)
    {
        var lent = input.Files.Values.Select(file => file.StoredKey).OfType<Guid>().ToList();
        var facts = new SavedRunFacts(saved.Number, saved.Id, saved.Revision, input.Starter)
        {
            LentFiles = lent.Count > 0 ? lent : null,
        };
        var typed = saved
            .Definition.Parameters.Where(parameter =>
                parameter.Type is Parameter.Number or Parameter.Date or Parameter.Boolean
            )
            .ToDictionary(parameter => parameter.Name, parameter => parameter.Type);
        return Submission.OfSavedJob(owner, facts, input.LogicalTime, saved.Definition.Workflow is not null) with
        {
            Origin = input.Origin,
            VariableTypes = typed.Count > 0 ? typed : null,
        };
    }

    /// <summary>Adds who reads the run and who hears of it. These are not checked, since a channel that is gone must not stop it.</summary>
    /// <param name="saved">Loaded with its grants.</param>
    public static JobPlan Complete(JobPlan plan, SavedJob saved, RunInput input)
    {
        var grantees = SavedJobAccess.ReadersOf(saved).Select(key => new Identity(key, ""));
        Identity[] readers =
        [
            .. plan.Readers,
            .. grantees,
            .. input.Starter is { } starter ? [starter] : Array.Empty<Identity>(),
        ];
        var alerts = saved.Definition.Alerts is [_, ..] rules ? rules : null;
        return plan with
        {
            Readers = [.. readers.DistinctBy(reader => reader.Key).Where(reader => reader.Key != saved.OwnerKey)],
            Request = plan.Request with { Options = plan.Request.Options with { Alerts = alerts } },
        };
    }

    /// <exception cref="PortalException">No request can be made of it. A refusal of the request is in the plan.</exception>
    public async Task<PlannedRun> PlanAsync(
        PortalDb db,
        SavedJob saved,
        Caller owner,
        RunInput input,
        AttachmentSet? attachments
    )
    {
        var submission = SubmissionOf(saved, owner, input);
        var request = await composer.ComposeAsync(db, saved, owner, input, attachments);
        var attached = attachments?.ForPlanning()
            ??
            [
                .. saved.Definition.Files.Select(file => new AttachedFile(file.Name, file.Size, () =>
                    db.ReadAsync(saved, file)
                )),
            ];
        return new PlannedRun(
            submission,
            Complete(await planner.PlanAsync(submission, request, attached: attached), saved, input)
        );
    }
}
