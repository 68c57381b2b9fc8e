using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Portal.Core;
using Portal.Core.Jobs.Batches;

namespace Portal.Api.Jobs;

/// <summary>A batch's rows as they are sent: beside a request, or in its <c>metadata.portal.batch</c>.</summary>
internal record BatchRowsBody : StrictBody
{
    [Required]
    [Description("Each is an object of variables, and becomes a job.")]
    public IReadOnlyList<JsonElement>? Rows { get; init; }

    [Description("How many rows may be queued or run at once. No limit if left out.")]
    public int? Parallel { get; init; }

    [Description("A column that names an attachment. Each such file is staged only for the rows that name it.")]
    public string? FileColumn { get; init; }

    public BatchRequest ToBatch()
    {
        RejectUnknownFields("`rows`, `parallel` and `fileColumn`");
        if (BatchRequest.MistakeInCount(Rows?.Count ?? 0) is { } mistake)
            throw Refuse(mistake);

        return new BatchRequest
        {
            Rows = [.. Rows!.Select(ReadRow)],
            Parallel = Parallel,
            FileColumn = FileColumn,
        };
    }

    private static Dictionary<string, string> ReadRow(JsonElement row, int index)
    {
        if (row.ValueKind != JsonValueKind.Object)
            throw Refuse(BatchRequest.BadRow(index, """It must be an object, such as `{"REGION": "north"}`."""));

        try
        {
            var cells = new Dictionary<string, string>();
            foreach (var cell in row.EnumerateObject())
            {
                // A number or a boolean is taken as it was written.
                var text = cell.Value.ValueKind switch
                {
                    JsonValueKind.String => cell.Value.GetString(),
                    JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => cell.Value.GetRawText(),
                    _ => null,
                };
                if (text is null || !cells.TryAdd(cell.Name, text))
                {
                    throw Refuse(
                        BatchRequest.BadRow(index, $"Give {Wording.Quote(cell.Name)} once, as text or a number.")
                    );
                }
            }

            return cells;
        }
        catch (InvalidOperationException)
        {
            throw Refuse(BatchRequest.BadRow(index, "It holds half of a Unicode character: remove it."));
        }
    }

    private static PortalException Refuse(string message) =>
        new(Refusal.Invalid, message) { Problems = [new Problem(BatchRequest.Field, message)] };
}
