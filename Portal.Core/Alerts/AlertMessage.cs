using System.Text.Json.Serialization;

namespace Portal.Core.Alerts;

/// <summary>
/// What an alert says. All of it is plain text, and may be a user's. It is stored, and its properties are the fields of
/// a webhook's call, so their names stay.
/// </summary>
/// <param name="Event">One of a rule's events, <c>paused</c> or <c>test</c>.</param>
/// <param name="Title">Such as "Daily revenue failed".</param>
internal sealed record AlertMessage(string Event, string Title, string Cause)
{
    /// <summary>The job's id. Null for an occurrence that had none.</summary>
    public string? Job { get; init; }

    public string? SavedJob { get; init; }

    public string? Owner { get; init; }

    /// <summary>Who started a saved job by hand. Null if nobody did.</summary>
    public string? StartedBy { get; init; }

    public DateTimeOffset? LogicalTime { get; init; }

    /// <summary>Added as it is sent, like <see cref="Url"/>, so the outbox holds no part of a log.</summary>
    public string? Log { get; init; }

    public string? Url { get; init; }

    /// <summary>One to a line.</summary>
    [JsonIgnore]
    public string Facts
    {
        get
        {
            (string Label, string? Value)[] facts =
            [
                ("Job", Job),
                ("Saved job", SavedJob),
                ("Owner", Owner),
                ("Started by", StartedBy),
                ("Logical time", LogicalTime is { } time ? Wording.Utc(time) : null),
            ];
            var known = facts.Where(fact => fact.Value is not null);
            return string.Join('\n', known.Select(fact => Wording.OneLine($"{fact.Label}: {fact.Value}")));
        }
    }
}
