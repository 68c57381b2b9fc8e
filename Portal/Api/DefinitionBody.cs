using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using System.Text.Json.Serialization;
using Portal.Core.Registry;

namespace Portal.Api;

/// <summary>
/// The fields that resources and job requests share on the wire. Those without a public setter are ignored in a
/// request.
/// </summary>
internal abstract record DefinitionBody
{
    [Description("Made up if left out. It never changes.")]
    public string? Id { get; init; }

    [ReadOnly(true)]
    public DateTimeOffset? Created { get; internal init; }

    [ReadOnly(true)]
    public DateTimeOffset? Updated { get; internal init; }

    [Required]
    public string? Name { get; init; }

    [Required]
    [Description("A job belongs to this user if an admin submits it, and otherwise to whoever submits it.")]
    public string? User { get; init; }

    [Required]
    public string? Version { get; init; }

    public string? Description { get; init; }

    [Description(
        "Any JSON. Portal's own options go under `portal`: for a job `env`, `secrets`, `share`, `retry`, `after`, `afterAny`, `alerts` and `batch`."
    )]
    public JsonElement? Metadata { get; init; }

    public IReadOnlyList<string?>? Tags { get; init; }

    [Description("The URI of a script that is sourced before the command.")]
    public string? SetupFile { get; init; }

    [Description("The URIs of files to fetch into the job's folder.")]
    public IReadOnlyList<string?>? Configs { get; init; }

    [Description("The URIs of files to fetch into the job's folder.")]
    public IReadOnlyList<string?>? Dependencies { get; init; }

    [JsonPropertyName("_links")]
    [JsonPropertyOrder(1)]
    [ReadOnly(true)]
    public Dictionary<string, Link>? Links { get; internal init; }

    protected static string[] Strings(IReadOnlyList<string?>? values) => [.. values?.OfType<string>() ?? []];

    protected static TBody Describe<TBody>(
        TBody body,
        Definition definition,
        DateTimeOffset created,
        DateTimeOffset updated,
        Dictionary<string, Link> links
    )
        where TBody : DefinitionBody =>
        body with
        {
            Id = definition.Id,
            Created = created,
            Updated = updated,
            Name = definition.Name,
            User = definition.User,
            Version = definition.Version,
            Description = definition.Description,
            Metadata = GenieJson.ToElement(definition.Metadata),
            Tags = definition.Tags,
            SetupFile = definition.SetupFile,
            Configs = definition.Configs,
            Dependencies = definition.Dependencies,
            Links = links,
        };

    protected T Fill<T>(T definition)
        where T : Definition =>
        definition with
        {
            Id = Id ?? "",
            Name = Name ?? "",
            User = User ?? "",
            Version = Version ?? "",
            Description = Description,
            Metadata = Metadata?.GetRawText(),
            Tags = Strings(Tags),
            SetupFile = SetupFile,
            Configs = Strings(Configs),
            Dependencies = Strings(Dependencies),
        };
}
