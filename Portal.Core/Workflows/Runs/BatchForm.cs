using Portal.Core.Jobs.Batches;
using Portal.Core.Workflows.Manifests;

namespace Portal.Core.Workflows.Runs;

/// <summary>A workflow's form that is sent with a batch's rows. A column named like an input fills that input.</summary>
internal static class BatchForm
{
    /// <summary>Checks each row as the form that it stands for.</summary>
    /// <returns>The rules' verdict on the first row, whose values the batch is recorded with.</returns>
    /// <exception cref="PortalException">A row's own cell breaks a rule.</exception>
    public static FormRules Check(FormEntries entries, BatchRequest batch)
    {
        var inputs = FindInputs(entries, batch);
        entries.Options = entries.Options with
        {
            Batch = batch with { InputColumns = [.. inputs.Select(input => input.Id)] },
        };
        if (inputs.Count == 0)
            return new FormRules(entries);

        FormRules? first = null;
        var rows = new List<IReadOnlyDictionary<string, string>>();
        foreach (var (index, row) in batch.Rows.Index())
        {
            if (inputs.Find(input => !row.ContainsKey(input.Id)) is { } missing)
                throw BadRow(index, missing.Id, "Other rows give it, so give it here too.");

            var form = entries.ForRow(inputs.ToDictionary(input => input.Id, input => row[input.Id]));
            if (
                inputs.Find(input => input.IsUpload && form.Uploads.All(upload => upload.Input != input.Id)) is
                { } unsent
            )
            {
                throw BadRow(index, unsent.Id, $"No upload is named {Wording.Quote(row[unsent.Id])}.");
            }

            var rules = new FormRules(form);
            first ??= rules;
            if (rules.Problems is [var problem, ..] && (index > 0 || row.ContainsKey(problem.Field)))
                throw BadRow(index, problem.Field, problem.Message);
            if (rules.Problems.Count > 0)
                return rules;

            // A step gets a checkbox as the manifest words it, not as the table does.
            rows.Add(
                row.ToDictionary(
                    cell => cell.Key,
                    cell =>
                        inputs.Exists(input => input.Id == cell.Key)
                            ? rules.Values.GetValueOrDefault(cell.Key, cell.Value)
                            : cell.Value
                )
            );
        }

        entries.Options = entries.Options with { Batch = entries.Options.Batch with { Rows = rows } };
        return first!;
    }

    private static List<InputDefinition> FindInputs(FormEntries entries, BatchRequest batch)
    {
        if (BatchRequest.MistakeInCount(batch.Rows.Count) is { } mistake)
            throw new PortalException(Refusal.Invalid, mistake);

        var columns = batch.FindColumns();
        var inputs = entries.Form.Manifest.Fields.Where(input => input.Visible && columns.Contains(input.Id)).ToList();

        // What a run includes is pinned at the submission, and terms are accepted by a person.
        return inputs.Find(input => input.Kind is InputKind.App or InputKind.Terms) is { } fixedInput
            ? throw new PortalException(
                Refusal.Invalid,
                $"`{fixedInput.Id}` must be the same for all rows: give it in the form."
            )
            : inputs;
    }

    private static PortalException BadRow(int index, string input, string mistake) =>
        new(Refusal.Invalid, BatchRequest.BadRow(index, $"`{input}`: {mistake}"));
}
