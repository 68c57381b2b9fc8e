using System.ComponentModel;
using Portal.Api.Jobs;
using Portal.Api.OpenApi;
using Portal.Api.Workflows;
using Portal.Auth;
using Portal.Core.Access;
using Portal.Core.Differences;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.SavedJobs;
using Portal.Core.Workflows.Runs;
using Portal.Http;

namespace Portal.Api.SavedJobs;

/// <summary>Makes a new saved job from what is there already. Its id is made up from its name.</summary>
internal static class SavingEndpoints
{
    public static void MapSaving(this IEndpointRouteBuilder routes)
    {
        var portal = routes.MapGroup("/api/portal").WithTags(ApiTags.SavedJobs);
        portal
            .MapPost("jobs/{id}/save", async (string id, HttpContext context, SavedJobDrafts drafts) =>
                await SavedJobEndpoints.SaveAsync(context, null, await drafts.OfJobAsync(context.User.ToCaller(), id))
            )
            .WithSummary("Save a job that has run, with its attachments");
        portal
            .MapPost("saved-jobs", SaveRequestAsync)
            .WithSummary("Save a job's request, and submit nothing")
            .WithDescription("It takes what a submission takes: JSON, or a multipart form with attachments.")
            .AcceptsJson<JobRequestBody>(JobRequestBody.Example);
        portal
            .MapPost("workflows/{id}/save", SaveWorkflowAsync)
            .WithSummary("Save a workflow's inputs, and run nothing")
            .WithDescription("It takes what a run of the workflow takes.")
            .AcceptsJson<Dictionary<string, string>>(WorkflowEndpoints.ExampleInputs, isOptional: true);
        portal
            .MapPost("saved-jobs/{id}/copy", async (string id, HttpContext context, SavedJobDrafts drafts) =>
                await SavedJobEndpoints.SaveAsync(context, null, await drafts.OfCopyAsync(context.User.ToCaller(), id))
            )
            .WithSummary("Copy a saved job, without its schedule, alerts and shares");
    }

    private static async Task<SavedBody> SaveRequestAsync(
        HttpContext context,
        AttachmentStore store,
        JobQueries jobs,
        [Description(JobSubmission.FromDescription)] string? from
    )
    {
        var caller = context.User.ToCaller();
        caller.Require(Role.Analyst, "save a job");

        using var attachments = store.Begin();
        var form = new JobForm(context);
        var body = MultipartParts.IsMultipart(context.Request)
            ? await form.ReadAsync(attachments, uploads: null)
            : await context.Request.ReadJsonAsync<JobRequestBody>();

        var request = body.ToRequest();
        List<Job> sources = from is null
            ? form.ReusedJobs
            : [await jobs.OpenWithDetailsAsync(caller, from), .. form.ReusedJobs];
        var draft = await SavedJobDrafts.OfRequestAsync(request, null, attachments);
        var trust = sources.Select(job => job.Details.Trust).Append(draft.Trust).Min();
        return await SavedJobEndpoints.SaveAsync(context, null, draft with { Trust = trust });
    }

    private static async Task<SavedBody> SaveWorkflowAsync(
        [AsParameters] RunEndpoints.RunRequest run,
        AttachmentStore store
    )
    {
        var caller = run.Context.User.ToCaller();
        caller.Require(Role.Analyst, "save a job");

        using var attachments = store.Begin();
        var entries = await RunEndpoints.ReadAsync(run, attachments);
        var request = await run.Submitter.ComposeAsync(caller, entries, run.Name, run.Context.RequestAborted);
        var draft = await SavedJobDrafts.OfRequestAsync(request, WorkflowJobs.RunOf(request), attachments);
        return await SavedJobEndpoints.SaveAsync(run.Context, null, draft);
    }
}
