using Portal.Core.Jobs;
using Portal.Core.Jobs.Batches;
using Portal.Core.Workflows.Running;
using Portal.Core.Workflows.Runs;

namespace Portal.Core.Sequencing;

/// <summary>Makes a row's job from its batch's request and its own cells.</summary>
internal sealed class RowJobs(Job parent, Batch batch)
{
    private readonly HashSet<string> _rowFiles = [.. batch.RowFiles];
    private readonly WorkflowRun? _run = WorkflowJobs.RunOf(parent);

    public Job Create(BatchRow row, Job? earlier, DateTimeOffset now)
    {
        var request = RequestOf(row);
        var ownFile = batch.FileColumn is { } column ? row.Cells[column] : null;
        var attachments = parent.Details.Attachments.Where(file =>
            file.Name == ownFile || !_rowFiles.Contains(file.Name)
        );
        if (_run?.ForRow(row.Cells, batch.InputColumns) is { } run)
        {
            request = request with { Metadata = RunJson.Metadata(run) };
            attachments = parent.Details.Attachments.IntersectBy(
                run.Uploads.Select(upload => upload.Attachment),
                file => file.Name
            );
        }

        return parent.CreateRow(row.Number, request, [.. attachments], earlier, now);
    }

    private JobRequest RequestOf(BatchRow row)
    {
        var request = parent.Details.Request;
        var variables = new Dictionary<string, string>(request.Options.Env ?? new Dictionary<string, string>());
        foreach (var (column, value) in row.Cells.ExceptBy(batch.InputColumns, cell => cell.Key))
            variables[column] = value;

        var suffix = $" [{row.Number}]";
        var name = request.Name[..Math.Min(request.Name.Length, Limits.Name - suffix.Length)];
        return request with
        {
            Name = (char.IsHighSurrogate(name[^1]) ? name[..^1] : name) + suffix,
            Options = request.Options with
            {
                Env = variables.Count > 0 ? variables : null,
                After = null,
                AfterAny = null,
            },
        };
    }
}
