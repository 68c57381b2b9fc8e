using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Batches;
using Portal.Core.Registry;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.SavedJobs.Schedules;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Runs;

namespace Portal.Core.SavedJobs;

/// <summary>
/// Normalizes a definition, and refuses one that could never work, with every mistake under its field. What may only be
/// missing for now, such as a cluster or a secret, is left to <see cref="Runs.RunForecast"/>.
/// </summary>
internal sealed class SavedJobRules(WorkflowForms forms, IOptions<JobOptions> options, TimeProvider clock)
{
    public const string AfterField = "after";
    public const int MaxAfter = 50;
    public const string NoBatch = "A batch cannot be saved: save one of its rows, and make its columns parameters.";

    private const string FilesField = "files";

    public async Task<SavedJobDefinition> AcceptAsync(Caller caller, SavedJobDefinition definition)
    {
        definition = Normalize(definition);
        if (definition.Files.Sum(file => file.Size) > SavedJobDraft.MaxFileBytes)
            throw SavedJobDraft.TooLarge();

        var problems = new Problems();
        var now = clock.GetUtcNow();
        problems.Required("name", definition.Name, Limits.Name);
        problems.Optional("description", definition.Description, Limits.Text);
        CheckRequest(definition, problems);
        CheckFiles(definition, problems);

        var inputs = definition.Workflow is { } workflow
            ? await CheckWorkflowAsync(caller, workflow, definition.Parameters, problems)
            : [];
        var today = (Zones.Find(definition.Schedule?.Zone ?? "") ?? TimeZoneInfo.Utc).DateAt(now);
        new ParameterRules(problems, inputs, [.. definition.Files.Select(file => file.Name)], today).Check(
            definition.Parameters,
            definition.IsAutomatic
        );

        definition.Schedule?.Check(problems, now);
        problems.Count(AfterField, definition.After.Count, MaxAfter);
        AlertRule.Check(definition.Alerts, problems);
        if (definition.Share.FirstOrDefault(share => !SavedShare.Rights.Contains(share.May)) is { } odd)
        {
            problems.Add(
                Grantees.Field,
                $"`may` is {Wording.Quote(odd.May)}: give one of {Wording.Values(SavedShare.Rights)}."
            );
        }

        problems.ThrowIfAny();
        return definition;
    }

    /// <summary>A request's alerts and readers become the saved job's own, so each is said in one place.</summary>
    private static SavedJobDefinition Normalize(SavedJobDefinition definition)
    {
        var asked = definition.Request.Options;
        var readers = asked.Share?.Select(reader => new SavedShare(reader, SavedShare.View)) ?? [];
        var request = definition.Workflow is null ? definition.Request : new JobRequest();
        return definition with
        {
            Name = definition.Name.Trim(),
            Description = DefinitionRules.NullIfBlank(definition.Description ?? request.Description),
            Request = request with
            {
                Id = "",
                Name = "",
                User = "",
                Version = DefinitionRules.NullIfBlank(request.Version) ?? "1",
                Description = null,
                Options = asked with { Alerts = null, Share = asked.Share is null ? null : [] },
            },
            Files = [.. definition.Files.OrderBy(file => file.Name, StringComparer.Ordinal)],
            Parameters = [.. definition.Parameters.Select(Normalize)],
            After = DefinitionRules.NormalizeSet(definition.After),
            Alerts = [.. definition.Alerts, .. asked.Alerts ?? []],
            Share = [.. definition.Share, .. readers],
        };
    }

    private static Parameter Normalize(Parameter parameter) =>
        parameter with
        {
            Default = DefinitionRules.NullIfBlank(
                parameter.Values is null ? parameter.Default : parameter.Default?.Trim()
            ),
            Values = parameter.Values?.Select(value => value.Trim()).ToList(),
        };

    private static void CheckChoices(IReadOnlyList<Parameter> parameters, Manifest manifest, Problems problems)
    {
        foreach (var (index, parameter) in parameters.Index())
        {
            var input = manifest.Fields.FirstOrDefault(field => field.Id == parameter.Name);
            var offered = input?.Choices.Select(choice => choice.Key).ToList() ?? [];
            if (offered.Count > 0 && parameter.Values?.Except(offered).FirstOrDefault() is { } odd)
            {
                problems.Add(
                    $"{Parameter.Field}[{index}].values",
                    $"The workflow's `{parameter.Name}` has no choice {Wording.Quote(odd)}. It has {Wording.SomeValues(offered)}."
                );
            }
        }
    }

    private static void CheckFiles(SavedJobDefinition definition, Problems problems)
    {
        if (!problems.Count(FilesField, definition.Files.Count))
            return;

        foreach (var same in definition.Files.GroupBy(file => file.Name))
        {
            var mistake = same.Key switch
            {
                _ when same.Count() > 1 => $"Two files are named {Wording.Quote(same.Key)}: rename one.",
                _ when definition.Workflow is null => AttachmentNames.MistakeIn(same.Key),
                _ when same.Key.Split('/') is [var input, var name]
                        && Names.IsFileName(input)
                        && Names.IsFileName(name) => null,
                _ =>
                    $"A workflow's file is named after the input that gets it, as `table/sales.csv`, and {Wording.Quote(same.Key)} is not.",
            };
            if (mistake is not null)
                problems.Add(FilesField, mistake);
        }
    }

    private void CheckRequest(SavedJobDefinition definition, Problems problems)
    {
        var found = new Problems();
        if (definition.Request.Options.Batch is not null)
        {
            found.Add(BatchRequest.Field, NoBatch);
        }
        else if (definition.Workflow is null)
        {
            JobRequestRules.Check(
                definition.Request with
                {
                    Name = "saved",
                    User = "owner",
                },
                options.Value.ShellArguments,
                found
            );
        }
        else
        {
            definition.Request.Options.Check(found);
        }

        foreach (var problem in found.Found)
            problems.Add($"request.{problem.Field}", problem.Message);
    }

    /// <returns>The ids of its inputs.</returns>
    private async Task<List<string>> CheckWorkflowAsync(
        Caller caller,
        SavedWorkflow workflow,
        IReadOnlyList<Parameter> parameters,
        Problems problems
    )
    {
        problems.Entries("workflow.inputs", [.. workflow.Inputs.Values], FormEntries.MaxValueLength);
        try
        {
            var form = await forms.OpenAsync(caller, workflow.Id, workflow.Version, CancellationToken.None);
            CheckChoices(parameters, form.Manifest, problems);
            return [.. form.Manifest.Fields.Select(input => input.Id)];
        }
        catch (PortalException missing) when (missing.Kind == Refusal.NotFound)
        {
            problems.Add("workflow", missing.Message);
            return [];
        }
    }
}
