using Portal.Core.Storage;

namespace Portal.Core.Jobs.Search;

internal enum TermKind
{
    Tag,
    Word,

    /// <summary>The key of a person or a team that the job is shared with.</summary>
    Reader,

    /// <summary>A secret that the job gets.</summary>
    Secret,

    /// <summary>A file or a folder of a file area that the job names.</summary>
    File,
}

/// <summary>Something that a job is found by, such as a tag, in a table of its own so that it has an index.</summary>
internal sealed class JobTerm(TermKind kind, string text, DateTimeOffset created, string name, int sharedStart = 0)
{
    public long JobNumber { get; private set; }

    public TermKind Kind { get; private set; } = kind;

    public string Text { get; private set; } = text;

    /// <summary>A copy of the job's, so that a term's jobs can be sorted without reading their rows.</summary>
    public DateTimeOffset Created { get; private set; } = created;

    /// <summary>A copy of the job's <see cref="Job.SortName"/>, for the same reason.</summary>
    public string Name { get; private set; } = name;

    /// <summary>
    /// How many letters a word shares with the job's word before it in the alphabet. Of a job's words that begin with
    /// the same n letters, only the first shares fewer than n, and so a prefix search finds each job once.
    /// </summary>
    public int SharedStart { get; private set; } = sharedStart;

    public static JobTerm OfSecret(Job job, SecretReference secret) =>
        new(TermKind.Secret, secret.Key, job.Created, job.SortName);

    public static IEnumerable<JobTerm> Of(JobRequest request, DateTimeOffset created)
    {
        var name = SortText.Of(request.Name);
        var words = SearchWords.ToIndex($"{request.Name} {request.Id}").Order(StringComparer.Ordinal).ToList();
        var terms = request.Tags.Select(tag => new JobTerm(TermKind.Tag, tag, created, name)).ToList();
        terms.AddRange(
            request
                .Addresses.Select(StoredContent.TermOf)
                .OfType<string>()
                .Distinct()
                .Select(file => new JobTerm(TermKind.File, file, created, name))
        );
        var previous = "";
        foreach (var word in words)
        {
            var sharedStart = word.AsSpan().CommonPrefixLength(previous);
            terms.Add(new JobTerm(TermKind.Word, word, created, name, sharedStart));
            previous = word;
        }

        return terms;
    }
}

internal static class JobTerms
{
    public static IQueryable<JobTerm> SharedWithAny(this IQueryable<JobTerm> terms, IEnumerable<string> readerKeys) =>
        terms.Where(term => term.Kind == TermKind.Reader && readerKeys.Contains(term.Text));
}
