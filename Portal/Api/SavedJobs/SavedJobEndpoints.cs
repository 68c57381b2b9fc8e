using System.ComponentModel;
using System.Net.Mime;
using System.Security.Claims;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core.Access;
using Portal.Core.Differences;
using Portal.Core.SavedJobs;
using Portal.Http;

namespace Portal.Api.SavedJobs;

/// <summary>Reads and changes saved jobs.</summary>
internal static class SavedJobEndpoints
{
    public const string Path = "api/portal/saved-jobs";

    public static void MapSavedJobs(this IEndpointRouteBuilder routes)
    {
        var saved = routes.MapGroup($"/{Path}").WithTags(ApiTags.SavedJobs);
        saved.MapGet("", ListAsync).WithSummary("List saved jobs, each with whether its next run would start");
        saved
            .MapPut("{id}", PutAsync)
            .WithSummary("Create or change a saved job")
            .AcceptsJson<SavedJobBody>(SavedJobBody.Example);
        saved.MapGet("{id}", ReadAsync).WithSummary("Read a saved job");

        // Always a download of bytes, so that a user's HTML never runs in Portal's origin.
        saved
            .MapGet(
                "{id}/files/{**name}",
                async (string id, string name, ClaimsPrincipal user, SavedJobQueries queries) =>
                    TypedResults.Bytes(
                        await queries.ReadFileAsync(user.ToCaller(), id, name),
                        MediaTypeNames.Application.Octet,
                        name.Split('/')[^1]
                    )
            )
            .WithSummary("Download one of a saved job's files")
            .ProducesFile(MediaTypeNames.Application.Octet);
        saved
            .MapDelete("{id}", (string id, ClaimsPrincipal user, SavedJobStore store) =>
                Answers.DoneAsync(store.DeleteAsync(user.ToCaller(), id))
            )
            .WithSummary("Delete a saved job, and keep its jobs");
        MapControls(saved);
        MapRevisions(saved);
    }

    /// <summary>Saves a draft, and answers with whether its next run would start.</summary>
    public static async Task<SavedBody> SaveAsync(HttpContext context, string? id, SavedJobDraft draft)
    {
        var caller = context.User.ToCaller();
        var (saved, change) = await context
            .RequestServices.GetRequiredService<SavedJobStore>()
            .SaveAsync(caller, id, draft);
        var summary = await context.RequestServices.GetRequiredService<SavedJobQueries>().GetAsync(caller, saved.Id);
        return new SavedBody(saved.Id, saved.Revision, change, SavedJobViewBody.From(summary).Forecast);
    }

    private static void MapControls(RouteGroupBuilder saved)
    {
        saved
            .MapPost("{id}/pause", (string id, ClaimsPrincipal user, SavedJobControl control) =>
                Answers.DoneAsync(control.PauseAsync(user.ToCaller(), id))
            )
            .WithSummary("Pause a saved job");
        saved
            .MapPost("{id}/resume", (string id, ClaimsPrincipal user, SavedJobControl control) =>
                Answers.DoneAsync(control.ResumeAsync(user.ToCaller(), id))
            )
            .WithSummary("Resume a saved job");
        saved
            .MapPost("{id}/take-over", (string id, int? revision, ClaimsPrincipal user, SavedJobControl control) =>
                Answers.DoneAsync(control.TakeOverAsync(user.ToCaller(), id, revision))
            )
            .WithSummary("Take a saved job over")
            .WithDescription("It then runs with the caller's secrets, so give the `revision` that you have read.");
        saved
            .MapPost("{id}/hand-over", HandOverAsync)
            .WithSummary("Hand a saved job over")
            .WithDescription("An admin gives it to them. Its owner offers it, and they take it over.")
            .AcceptsJson<HandOverBody>("""{"to": "user:bob"}""");
    }

    private static void MapRevisions(RouteGroupBuilder saved)
    {
        saved
            .MapGet("{id}/revisions", async (string id, int? before, ClaimsPrincipal user, SavedJobHistory history) =>
                (await history.ListAsync(user.ToCaller(), id, before)).ConvertAll(found => new RevisionBody(
                    found.Revision,
                    found.Author,
                    found.At,
                    found.Note
                ))
            )
            .WithSummary("List a saved job's revisions, newest first");
        saved
            .MapGet(
                "{id}/revisions/{revision}/changes",
                (string id, int revision, int? since, ClaimsPrincipal user, SavedJobHistory history) =>
                    history.CompareAsync(user.ToCaller(), id, since ?? revision - 1, revision)
            )
            .WithSummary("Read what a revision changed");
        saved
            .MapPost(
                "{id}/revisions/{revision}/restore",
                async (string id, int revision, HttpContext context, SavedJobDrafts drafts) =>
                    await SaveAsync(context, id, await drafts.OfRevisionAsync(context.User.ToCaller(), id, revision))
            )
            .WithSummary("Restore a revision, as the next one");
    }

    private static async Task<SavedJobsBody> ListAsync(
        ClaimsPrincipal user,
        SavedJobQueries queries,
        [Description("A part of the name or the id.")] string? q,
        bool mine = false,
        [Description("From 0. A page has 50.")] int page = 0
    )
    {
        var (found, total) = await queries.ListAsync(
            user.ToCaller(),
            new SavedJobFilter
            {
                Text = q,
                IsMine = mine,
                Page = page,
            }
        );
        return new SavedJobsBody(found.ConvertAll(SavedJobViewBody.From), total);
    }

    private static async Task<SavedJobViewBody> ReadAsync(string id, ClaimsPrincipal user, SavedJobQueries queries)
    {
        var summary = await queries.GetAsync(user.ToCaller(), id);
        if (!summary.Rights.Views)
            return SavedJobViewBody.From(summary);

        var (saved, definition, texts) = await queries.ReadDefinitionAsync(user.ToCaller(), id);
        return SavedJobViewBody.From(summary).WithDefinition(saved.Revision, definition, texts);
    }

    private static async Task<SavedBody> PutAsync(string id, HttpContext context)
    {
        // Core checks this too, but only after the upload.
        context.User.ToCaller().Require(Role.Analyst, "save a job");
        if (context.Request.ContentLength > SavedJobBody.MaxBytes)
            throw SavedJobDraft.TooLarge();

        var body = await context
            .Request.AllowBytes(SavedJobBody.MaxBytes)
            .ReadJsonAsync<SavedJobBody>(SavedJobBody.MaxBytes);
        return await SaveAsync(context, id, body.ToDraft());
    }

    private static async Task<HandedOverBody> HandOverAsync(string id, HttpContext context, SavedJobControl control)
    {
        var to = (await context.Request.ReadJsonAsync<HandOverBody>()).Read();
        return new HandedOverBody(await control.HandOverAsync(context.User.ToCaller(), id, to));
    }
}
