using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Portal.Api.Sequences;
using Portal.Core.Differences;
using Portal.Core.SavedJobs.Runs;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Api.SavedJobs;

/// <param name="Job">The id of its last attempt. Null if it has no job, or that is cleaned up.</param>
/// <param name="State">In lower case.</param>
/// <param name="Trigger"><c>hand</c>, <c>schedule</c>, <c>pipeline</c> or <c>backfill</c>.</param>
internal sealed record RunBody(
    string? Job,
    DateTimeOffset LogicalTime,
    string State,
    string Message,
    string Trigger,
    int? Revision,
    string? StartedBy
)
{
    public static RunBody From(RunView view) =>
        new(
            view.Job?.Id,
            view.Run.LogicalTime,
            JobMentionBody.NameOf(view.State),
            view.Message,
            view.Run.Trigger.ToString().ToLowerInvariant(),
            view.Run.Revision,
            view.Run.StarterName
        );
}

internal sealed record RunsBody(IReadOnlyList<RunBody> Runs);

internal sealed record NewRunBody : StrictBody
{
    [Description("By name. One that is left out has its default.")]
    public IReadOnlyDictionary<string, JsonElement>? Parameters { get; init; }

    public Dictionary<string, string> Read()
    {
        RejectUnknownFields();
        return ScalarText.OfEach(Parameters);
    }
}

internal sealed record PipelineMemberBody(string Id, IReadOnlyList<string> After, RunBody? Run);

/// <param name="Hidden">How many more saved jobs it has, which the caller may not view.</param>
internal sealed record PipelineBody(IReadOnlyList<PipelineMemberBody> SavedJobs, int Hidden);

internal sealed record BackfillBody : StrictBody
{
    [Required]
    [Description("A date in the schedule's zone. It is included, and so is `to`.")]
    public string? From { get; init; }

    [Required]
    public string? To { get; init; }

    [Description("How many run at once. 1 if left out.")]
    public int? Parallel { get; init; }

    [Description("Whether to run also the times that have succeeded.")]
    public bool Again { get; init; }

    public BackfillRequest ToRequest()
    {
        RejectUnknownFields();
        return new BackfillRequest(From ?? "", To ?? "", Parallel ?? 1, Again);
    }
}

internal sealed record BackfillPlanBody(IReadOnlyList<DateTimeOffset> Times, string Summary, bool DryRun);

internal sealed record CancelledBody(int Cancelled);

internal sealed record ScheduleQueryBody : StrictBody
{
    [Required]
    public string? Cron { get; init; }

    [Description("`UTC` if left out.")]
    public string? Zone { get; init; }

    [Description("The times come after this. Now, if left out.")]
    public DateTimeOffset? From { get; init; }

    [Description("5 if left out.")]
    public int? Count { get; init; }

    public SchedulePreview ToPreview(DateTimeOffset now)
    {
        RejectUnknownFields();
        return SchedulePreview.Of(Cron ?? "", Zone ?? "UTC", From ?? now, Count ?? SchedulePreview.DefaultCount);
    }
}
