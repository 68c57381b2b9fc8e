using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Portal.Api.Jobs;
using Portal.Core;
using Portal.Core.Batches;
using Portal.Core.Jobs;

namespace Portal.Api.Sequences;

internal sealed record NewBatchBody : BatchRowsBody
{
    public const string Example = """
        {"request": {"name": "greetings", "user": "admin", "version": "1", "commandArgs": "-c 'echo $REGION'",
         "clusterCriterias": [{"tags": ["type:local"]}], "commandCriteria": ["type:bash"]},
         "rows": [{"REGION": "north"}, {"REGION": "south"}], "parallel": 1}
        """;

    [Description("The same as the request's `id`. Sending a batch with the same id again gets 409, and adds nothing.")]
    public string? Id { get; init; }

    [Required]
    public JobRequestBody? Request { get; init; }

    public JobRequest ToRequest()
    {
        var request = Request?.ToRequest()
            ?? throw new PortalException(Refusal.Invalid, "`request` is required: give the job that each row runs.");
        if (request.Options.Batch is not null)
            throw new PortalException(Refusal.Invalid, "The request has rows of its own: give them once.");

        return request with
        {
            Id = Id ?? request.Id,
            Options = request.Options with { Batch = ToBatch() },
        };
    }
}

internal sealed record BatchIdBody(string Id);

internal sealed record ParallelBody : StrictBody
{
    [Description("Null for no limit.")]
    public required int? Parallel { get; init; }

    public int? Read()
    {
        RejectUnknownFields("`parallel`");
        return Parallel;
    }
}

internal sealed record RerunRowsBody(int Rows);

/// <param name="Counts">By state in lower case, each row by its last attempt. A state that no row has is left out.</param>
/// <param name="Failures">The commonest causes.</param>
internal sealed record BatchBody(
    string Id,
    string Name,
    string State,
    string Message,
    bool Settled,
    int Rows,
    int? Parallel,
    IReadOnlyDictionary<string, int> Counts,
    int? SecondsLeft,
    IReadOnlyList<FailureGroup> Failures,
    IReadOnlyList<string> Warnings
)
{
    public static BatchBody From(BatchProgress progress, IReadOnlyList<FailureGroup> failures, DateTimeOffset now) =>
        new(
            progress.Id,
            progress.Job.Name,
            JobMentionBody.NameOf(progress.Job.State),
            progress.Job.Message,
            progress.Job.IsSettled,
            progress.Batch.RowCount,
            progress.Batch.Parallel,
            progress
                .Counts.OrderBy(count => count.Key)
                .ToDictionary(count => JobMentionBody.NameOf(count.Key), count => count.Value),
            progress.EstimateTimeLeft(now) is { } left ? int.CreateSaturating(Math.Ceiling(left.TotalSeconds)) : null,
            failures,
            progress.Job.Details.Warnings ?? []
        );
}

/// <param name="Job">The id of its last attempt. Null if it has never been a job.</param>
internal sealed record BatchRowBody(
    int Row,
    IReadOnlyDictionary<string, string> Cells,
    string State,
    string? Job,
    string? Cause
)
{
    public static BatchRowBody From(RowView row) =>
        new(row.Number, row.Cells, JobMentionBody.NameOf(row.State), row.Job?.Id, row.Cause);
}
