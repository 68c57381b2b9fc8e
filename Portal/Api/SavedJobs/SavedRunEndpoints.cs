using System.ComponentModel;
using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Extensions.Options;
using Portal.Api.Jobs;
using Portal.Api.OpenApi;
using Portal.Api.Workflows;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Differences;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.SavedJobs.Runs;
using Portal.Http;

namespace Portal.Api.SavedJobs;

/// <summary>Starts and lists a saved job's runs.</summary>
internal static class SavedRunEndpoints
{
    public static void MapSavedRuns(this IEndpointRouteBuilder routes)
    {
        var saved = routes.MapGroup($"/{SavedJobEndpoints.Path}/{{id}}").WithTags(ApiTags.SavedJobs);
        saved
            .MapPost("runs", StartAsync)
            .WithSummary("Run a saved job")
            .WithDescription("To send a file, use a multipart form whose fields are the parameters.")
            .AcceptsJson<NewRunBody>("""{"parameters": {"region": "south"}}""", isOptional: true);
        saved.MapGet("runs", ListAsync).WithSummary("List a saved job's runs, newest first");
        saved
            .MapGet("pipeline", ReadPipelineAsync)
            .WithSummary("Read a saved job's pipeline, with its runs at one time");
        saved
            .MapPost("backfill", BackfillAsync)
            .WithSummary("Run a saved job for a range of dates")
            .AcceptsJson<BackfillBody>("""{"from": "today-3", "to": "yesterday", "parallel": 2}""");
        saved
            .MapDelete("backfill", async (string id, ClaimsPrincipal user, Backfills backfills) =>
                new CancelledBody(await backfills.CancelAsync(user.ToCaller(), id))
            )
            .WithSummary("Skip the runs of a backfill that have not started");
        routes
            .MapPost("/api/portal/schedules/preview", async (HttpRequest request, TimeProvider clock) =>
                (await request.ReadJsonAsync<ScheduleQueryBody>()).ToPreview(clock.GetUtcNow())
            )
            .WithTags(ApiTags.SavedJobs)
            .WithSummary("Read a schedule in words, with its next times")
            .AcceptsJson<ScheduleQueryBody>("""{"cron": "30 2 * * *", "zone": "Europe/Vienna", "count": 5}""");
    }

    private static async Task<Accepted<RunEndpoints.StartedBody>> StartAsync(
        string id,
        HttpContext context,
        RunStarter starter,
        AttachmentStore store
    )
    {
        // Checked again at the start, but a refusal should come before the upload.
        var caller = context.User.ToCaller();
        var parameters = await starter.ReadParametersAsync(caller, id);

        using var uploads = store.Begin();
        var input = MultipartParts.IsMultipart(context.Request)
            ? await ReadFormAsync(context, parameters, uploads)
            : new RunInput(default)
            {
                Values = (await context.Request.ReadOptionalJsonAsync<NewRunBody>())?.Read() ?? [],
            };

        var job = await starter.StartAsync(caller, id, input with { Origin = JobSubmission.OriginOf(context) });
        return TypedResults.Accepted(
            context.Request.Url(JobEndpoints.Collection, job.Id),
            new RunEndpoints.StartedBody(job.Id)
        );
    }

    private static async Task<RunInput> ReadFormAsync(
        HttpContext context,
        IReadOnlyList<Parameter> parameters,
        AttachmentSet uploads
    )
    {
        var values = new Dictionary<string, string>();
        var files = new Dictionary<string, SentFile>();
        var limits = context.RequestServices.GetRequiredService<IOptions<JobOptions>>().Value;
        await MultipartParts.ReadAsync(
            context.Request.AllowBytes(limits.MaxTotalAttachmentBytes + JsonBodies.MaxBytes),
            async part =>
            {
                if (parameters.All(parameter => parameter.Name != part.Name))
                    throw ParameterValues.NoSuchParameter(part.Name, parameters);

                if (values.ContainsKey(part.Name) || files.ContainsKey(part.Name))
                    throw FieldRules.Refuse([new Problem(part.Name, "This is given twice: keep one.")]);

                if (part.FileName.Length == 0)
                {
                    values[part.Name] = await part.ReadTextAsync(Limits.Text, context.RequestAborted);
                    return;
                }

                await uploads.AddAsync(part.Name, part.Content, context.RequestAborted);
                var file = uploads.Files[^1];
                files[part.Name] = new SentFile(part.FileName, () => Task.FromResult<Stream>(uploads.Open(file)));
            }
        );
        return new RunInput(default) { Values = values, Files = files };
    }

    private static async Task<RunsBody> ListAsync(
        string id,
        ClaimsPrincipal user,
        RunQueries queries,
        [Description("The logical time of the last run that was read before.")] DateTimeOffset? before,
        [Description("From 0. A page has 100.")] int page = 0
    )
    {
        var skip = (int)Math.Clamp((long)page * RunQueries.PageSize, 0, int.MaxValue);
        var runs = await queries.ListAsync(user.ToCaller(), id, before?.ToUniversalTime(), skip);
        return new RunsBody(runs.ConvertAll(RunBody.From));
    }

    private static async Task<PipelineBody> ReadPipelineAsync(
        string id,
        DateTimeOffset? logicalTime,
        ClaimsPrincipal user,
        RunQueries queries
    )
    {
        var pipeline = await queries.ReadPipelineAsync(user.ToCaller(), id, logicalTime?.ToUniversalTime());
        var members = pipeline.Members.Select(member => new PipelineMemberBody(
            member.Saved.Id,
            member.Saved.Definition.After,
            member.Run is { } run ? RunBody.From(run) : null
        ));
        return new PipelineBody([.. members], pipeline.Hidden);
    }

    private static async Task<BackfillPlanBody> BackfillAsync(
        string id,
        HttpContext context,
        Backfills backfills,
        [Description("Only say what would run.")] bool dryRun = false
    )
    {
        var caller = context.User.ToCaller();
        var request = (await context.Request.ReadJsonAsync<BackfillBody>()).ToRequest();
        var plan = await (
            dryRun ? backfills.PreviewAsync(caller, id, request) : backfills.StartAsync(caller, id, request)
        );
        return new BackfillPlanBody(plan.Times, plan.Summary, dryRun);
    }
}
