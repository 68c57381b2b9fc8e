using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Portal.Core.Workflows.Manifests;

namespace Portal.Core.Workflows.Running;

/// <summary>An installed workflow as it was at submission. Its package is kept until the job has ended.</summary>
/// <param name="Id">With <c>@VERSION</c> after it, if that was asked for.</param>
internal sealed record PinnedApp(string Id, string Version, Guid Package);

/// <param name="Attachment">
/// A generated name, so that the user's file name cannot collide with files in the job's folder.
/// </param>
internal sealed record Upload(string Input, string Name, string Attachment)
{
    /// <summary>For a file of a file area, its address as it was given.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Address { get; init; }
}

/// <summary>What was submitted. It is stored in the job's metadata, so the names of its properties stay.</summary>
/// <param name="Others">The datasets and the workflows that it uses.</param>
/// <param name="Values">Validated, and in the form that the steps receive.</param>
internal sealed record WorkflowRun(
    PinnedApp App,
    IReadOnlyList<PinnedApp> Others,
    IReadOnlyDictionary<string, string> Values,
    IReadOnlyList<Upload> Uploads
)
{
    /// <summary>The id of the job in whose folder Nextflow's steps go on.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Resumes { get; init; }

    /// <summary>
    /// Removes hidden inputs, because users with the Runner role can read this record. The step runner takes those
    /// values from the manifest.
    /// </summary>
    public WorkflowRun WithoutHiddenValues(Manifest manifest)
    {
        var hidden = manifest
            .Fields.Where(input => !input.Visible)
            .SelectMany(input => (string[])[input.Id, input.PatternField])
            .ToHashSet();
        return this with { Values = Values.Where(value => !hidden.Contains(value.Key)).ToDictionary() };
    }

    /// <summary>The run for one row of a batch. A cell replaces an input's value, or picks one of its uploads.</summary>
    public WorkflowRun ForRow(IReadOnlyDictionary<string, string> cells, IReadOnlyList<string> inputColumns)
    {
        var own = cells.IntersectBy(inputColumns, cell => cell.Key).ToDictionary();
        return this with
        {
            Values = Values.ToDictionary(value => value.Key, value => own.GetValueOrDefault(value.Key, value.Value)),
            Uploads = [.. Uploads.Where(upload => own.GetValueOrDefault(upload.Input, upload.Name) == upload.Name)],
        };
    }
}

/// <summary>The step runner's whole input, stored as a file in the job's folder.</summary>
internal sealed record RunPlan(
    WorkflowRun Run,
    string JobId,
    string JobName,
    string User,
    string? Email,
    DateTimeOffset Submitted,
    string? ServiceUrl
);

internal sealed record RunMetadata(WorkflowRun? Workflow);

// Generated, since reflection would be most of the step runner's start-up time.
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(RunPlan))]
[JsonSerializable(typeof(RunMetadata))]
[JsonSerializable(typeof(RunReport))]
internal sealed partial class RunJson : JsonSerializerContext
{
    /// <summary>Escapes no more than JSON needs, since metadata has a limit, and people read it.</summary>
    public static string Metadata(WorkflowRun run) =>
        JsonSerializer.Serialize(
            new RunMetadata(run),
            new RunJson(
                new JsonSerializerOptions(Default.Options) { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }
            ).RunMetadata
        );
}
