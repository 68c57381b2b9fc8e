namespace Portal.Core.Audit;

/// <summary>Something that somebody did. It reads as a sentence: "deleted", "cluster", "prod".</summary>
/// <param name="Action">A verb in the past tense.</param>
/// <param name="Kind">What sort of thing it was done to.</param>
/// <param name="Subject">That thing's id or name. Empty where there is only one, such as the queue.</param>
internal sealed record AuditEvent(string Action, string Kind, string Subject = "")
{
    /// <summary>A reason or a circumstance, in words.</summary>
    public string? Note { get; init; }

    /// <summary>The subject's fields as they were, stored as JSON. Never put a secret here.</summary>
    public object? Before { get; init; }

    public object? After { get; init; }
}
