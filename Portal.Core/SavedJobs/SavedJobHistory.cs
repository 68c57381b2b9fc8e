using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Differences;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs.Parameters;

namespace Portal.Core.SavedJobs;

/// <summary>Lists a saved job's revisions, and says how two differ.</summary>
internal sealed class SavedJobHistory(Database database, SavedJobAccess access)
{
    public const int PageSize = 100;

    /// <summary>Newest first.</summary>
    /// <param name="before">The last revision of the page before.</param>
    public Task<List<SavedJobRevision>> ListAsync(Caller caller, string id, int? before = null) =>
        database.ReadAsync(async db =>
        {
            var saved = (await access.OpenAsync(db, caller, id)).ToView();
            return await db.Set<SavedJobRevision>()
                .Where(revision =>
                    revision.SavedJobNumber == saved.Number && revision.Revision < (before ?? int.MaxValue)
                )
                .OrderByDescending(revision => revision.Revision)
                .Take(PageSize)
                .ToListAsync();
        });

    /// <param name="from">0 for nothing, against which all of a revision is new.</param>
    public Task<List<TextDifference>> CompareAsync(Caller caller, string id, int from, int to) =>
        database.ReadAsync(async db =>
        {
            var saved = (await access.OpenAsync(db, caller, id)).ToView();
            var after = await DescribeAsync(db, saved, to);
            return TextDifference.Between(from == 0 ? new Description() : await DescribeAsync(db, saved, from), after);
        });

    private static async Task<Description> DescribeAsync(PortalDb db, SavedJob saved, int number)
    {
        var revision = await db.GetRevisionAsync(saved, number);
        var (description, definition) = (new Description(), revision.Definition);
        description.Add("Name", definition.Name);
        description.Add("Description", definition.Description);
        description.Add("Owner", revision.Owner);
        foreach (var file in definition.Files)
        {
            description.Add(
                $"File {file.Name}",
                await db.ReadTextAsync(saved, file) ?? FileText.Summary(file.Size, file.Sha256)
            );
        }

        AddRequest(description, definition);
        description.AddList("Parameters", definition.Parameters.Select(Describe));
        description.Add(
            "Schedule",
            definition.Schedule is { } when
                ? $"{when.Cron} in {when.Zone}\noverlap: {when.Overlap}\nmissed: {when.Missed}"
                : null
        );
        description.AddList("Runs after", definition.After);
        description.AddList("Alerts", definition.Alerts.Select(alert => alert.Describe()));
        description.AddList("Shared with", definition.Share.Select(share => $"{share.With}, to {share.May}"));
        return description;
    }

    private static void AddRequest(Description description, SavedJobDefinition definition)
    {
        var request = definition.Request;
        description.AddEach("Variable", request.Options.Env);
        description.AddList(
            "Jobs that it waits for",
            [.. request.Options.After ?? [], .. request.Options.AfterAny ?? []]
        );
        if (definition.Workflow is { } workflow)
        {
            description.Add("Workflow", $"{workflow.Id}, {workflow.Version ?? "the newest version"}");
            description.AddEach("Input", workflow.Inputs);
            description.AddOptions(request.Options);
            return;
        }

        description.AddRequest(request);
        description.Add("E-mail", request.Email);
        description.Add("Grouping", request.Grouping);
        description.Add("Grouping instance", request.GroupingInstance);
        description.Add("Archive", request.DisableLogArchival ? "none" : null);
    }

    private static string Describe(Parameter parameter)
    {
        (string Label, string? Value)[] rules =
        [
            ("label", parameter.Label),
            ("default", parameter.Default),
            ("values", parameter.Values is { } values ? string.Join(" | ", values) : null),
            ("min", parameter.Min),
            ("max", parameter.Max),
            ("pattern", parameter.Pattern),
            ("help", parameter.Help),
        ];
        var given = rules.Where(rule => rule.Value is not null).Select(rule => $", {rule.Label} {rule.Value}");
        return $"{parameter.Name}: {(parameter.Required ? "" : "optional ")}{parameter.Type}{string.Concat(given)}";
    }
}
