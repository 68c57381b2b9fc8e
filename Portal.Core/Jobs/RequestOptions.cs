using Portal.Core.Jobs.Alerts;
using Portal.Core.Jobs.Batches;

namespace Portal.Core.Jobs;

/// <summary>
/// What a request may ask for beyond Genie's fields. On the wire it lies under <c>metadata.portal</c>. Null means that
/// the request says nothing.
/// </summary>
internal sealed record RequestOptions
{
    public const string SecretsField = "secrets";
    public const string AfterField = "after";
    public const string AfterAnyField = "afterAny";
    public const int MaxSecrets = 100;

    public static RequestOptions None { get; } = new();

    /// <summary>The job's own variables. They are literal.</summary>
    public IReadOnlyDictionary<string, string>? Env { get; init; }

    /// <summary>Each as <c>NAME</c>, or as <c>TEAM/NAME</c>.</summary>
    public IReadOnlyList<string>? Secrets { get; init; }

    /// <summary>Such as <c>team:data</c>. An empty list means nobody, and null the owner's default.</summary>
    public IReadOnlyList<string>? Share { get; init; }

    public RetryPolicy? Retry { get; init; }

    /// <summary>The ids of jobs that must succeed first.</summary>
    public IReadOnlyList<string>? After { get; init; }

    /// <summary>The ids of jobs that must settle first, however they end.</summary>
    public IReadOnlyList<string>? AfterAny { get; init; }

    public IReadOnlyList<AlertRule>? Alerts { get; init; }

    /// <summary>Makes the request a batch. A stored request lacks it, since the rows have a table of their own.</summary>
    public BatchRequest? Batch { get; init; }

    /// <summary>Splits an entry of <see cref="Secrets"/>.</summary>
    public static (string? Team, string Name) SplitSecret(string entry) =>
        entry.Split('/', 2) is [var team, var name] ? (team, name) : (null, entry);

    public void Check(Problems problems)
    {
        if (Env is not null)
            VariableRules.Check(Env, problems);

        Retry?.Check(problems);
        AlertRule.Check(Alerts ?? [], problems);
        Batch?.Check(Env, problems);
        problems.Entries(AfterField, After ?? [], Limits.Name);
        problems.Entries(AfterAnyField, AfterAny ?? [], Limits.Name);

        if (Secrets is null || !problems.Count(SecretsField, Secrets.Count, MaxSecrets))
            return;

        problems.Entries(SecretsField, Secrets, Limits.Name);
        foreach (var entries in Secrets.Distinct().GroupBy(entry => SplitSecret(entry).Name))
        {
            if (VariableRules.MistakeInName(entries.Key) is { } mistake)
                problems.Add(SecretsField, mistake);
            else if (entries.Count() > 1)
                problems.Add(SecretsField, $"Two secrets would both be the variable `{entries.Key}`: keep one.");
        }
    }
}
