using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Storage;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>A file that somebody sent for a parameter.</summary>
internal sealed record SentFile(string Name, Func<Task<Stream>> OpenAsync)
{
    /// <summary>Set for one of a file area, which is used in place and never opened.</summary>
    public Guid? StoredKey { get; private init; }

    public static SentFile Of(StoredFile file) =>
        new(file.Name, () => Task.FromResult(Stream.Null)) { StoredKey = file.Key };
}

/// <summary>What one run of a saved job is made with.</summary>
internal sealed record RunInput(DateTimeOffset LogicalTime)
{
    /// <summary>Null when it starts by itself.</summary>
    public Identity? Starter { get; init; }

    public IReadOnlyDictionary<string, string> Values { get; init; } = new Dictionary<string, string>();

    /// <summary>By parameter.</summary>
    public IReadOnlyDictionary<string, SentFile> Files { get; init; } = new Dictionary<string, SentFile>();

    public JobOrigin Origin { get; init; } = JobOrigin.Unknown;

    /// <summary>The ids of the jobs that stand for the saved jobs before it, by those saved jobs' ids.</summary>
    public IReadOnlyDictionary<string, string> Upstream { get; init; } = new Dictionary<string, string>();

    /// <summary>If so, it leaves out what is not known yet: the values that a person must give, and the runs before it.</summary>
    public bool IsForecast { get; init; }
}
