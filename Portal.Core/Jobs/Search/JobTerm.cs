namespace Portal.Core.Jobs.Search;

internal enum TermKind
{
    Tag,
    Word,
}

/// <summary>A tag of a job, or a word of its name or id, in a table of its own so that an index can find it.</summary>
internal sealed class JobTerm(TermKind kind, string text, DateTimeOffset created)
{
    public long JobNumber { get; private set; }

    public TermKind Kind { get; private set; } = kind;

    public string Text { get; private set; } = text;

    /// <summary>The job's, repeated here so that the index lists a term's jobs in order.</summary>
    public DateTimeOffset Created { get; private set; } = created;

    public static IEnumerable<JobTerm> Of(JobRequest request, DateTimeOffset created) =>
    [
        .. request.Tags.Select(tag => new JobTerm(TermKind.Tag, tag, created)),
        .. SearchWords.ToIndex($"{request.Name} {request.Id}").Select(word => new JobTerm(TermKind.Word, word, created)),
    ];
}
