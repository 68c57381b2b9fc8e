using Portal.Core.Jobs;
using Portal.Core.Jobs.Waits;
using Portal.Core.Persistence;

namespace Portal.Core.Differences;

/// <summary>Something to compare, as a text for each of its subjects, in the order in which they are shown.</summary>
internal sealed class Description
{
    private readonly OrderedDictionary<string, string> _texts = [];

    public IEnumerable<string> Subjects => _texts.Keys;

    public string? this[string subject] => _texts.GetValueOrDefault(subject);

    /// <summary>Null leaves the subject out.</summary>
    public void Add(string subject, object? value)
    {
        if (value is not null)
            _texts[subject] = $"{value}";
    }

    /// <summary>One entry to a line. An empty list leaves the subject out.</summary>
    public void AddList(string subject, IEnumerable<string>? entries) =>
        Add(subject, entries?.ToList() is [_, ..] lines ? string.Join('\n', lines) : null);

    public void AddEach(string kind, IEnumerable<KeyValuePair<string, string>>? values)
    {
        foreach (var (name, value) in values?.OrderBy(pair => pair.Key, StringComparer.Ordinal).ToList() ?? [])
            Add($"{kind} {name}", value);
    }

    /// <summary>All that a request says beside its files, variables and readers.</summary>
    public void AddRequest(JobRequest request)
    {
        Add("Arguments", request.CommandArgs);
        AddList("Cluster tags", request.ClusterCriteria.Select(tags => string.Join(", ", tags)));
        AddList("Command tags", request.CommandCriteria);
        AddList("Applications asked for", request.Applications);
        Add("Setup file", request.SetupFile is { } setup ? Shown(setup) : null);
        AddList("Configs", request.Configs.Select(Shown));
        AddList("Dependencies", request.Dependencies.Select(Shown));
        Add("Memory asked for", request.MemoryMb is { } memory ? $"{memory} MB" : null);
        Add("Timeout", request.TimeoutSeconds is { } timeout ? $"{timeout} s" : null);
        Add("Processors", request.Cpu);
        Add("Group", request.Group);
        Add("Version", request.Version);
        AddList("Tags", request.Tags);
        Add("Metadata", request.Metadata);
        AddOptions(request.Options);
    }

    public void AddOptions(RequestOptions options)
    {
        AddList("Secrets asked for", options.Secrets);
        Add("Retries", options.Retry is { } retry ? JsonColumns.Serialize(retry) : null);
    }

    /// <summary>Each run takes its files from another run of the same saved job, which is no change.</summary>
    private static string Shown(string uri) =>
        JobAddress.Parse(uri) is { } address ? $"job:{SavedRunFacts.StableName(address.JobId)}/{address.Path}" : uri;
}
