using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs.Batches;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs.Search;

/// <summary>Turns a filter, and what the caller may see, into queries.</summary>
internal sealed class SearchConditions
{
    private const int MaxWords = 12;

    private readonly PortalDb _db;
    private readonly Caller _caller;
    private readonly JobFilter _filter;
    private readonly JobScope _visible;
    private readonly string? _teamKey;

    private readonly List<string> _words;

    /// <summary>False where there is neither a batch nor a retry, so that a search then costs nothing for them.</summary>
    private bool _hidesJobs;

    private SearchConditions(PortalDb db, Caller caller, JobFilter filter, JobScope visible, string? teamKey)
    {
        _db = db;
        _caller = caller;
        _filter = filter;
        _visible = visible;
        _teamKey = teamKey;
        _words = [.. SearchWords.ToFind(filter.Text ?? "").OrderByDescending(word => word.Length).Take(MaxWords)];
    }

    /// <summary>Whether every stored job matches.</summary>
    public bool IsEmpty => !TestsTerms && !TestsColumns;

    /// <summary>The jobs that the list has without any condition.</summary>
    public IQueryable<Job> Listed =>
        (_hidesJobs, _filter.IsFolded) switch
        {
            (false, _) => _db.Set<Job>(),
            (true, true) => _db.Set<Job>().Where(job => job.BatchNumber == null && !job.IsRetried),
            (true, false) => _db.Set<Job>().Where(job => !job.IsBatch),
        };

    private bool TestsTerms => WantedTerms().Any();

    private bool TestsColumns
    {
        get
        {
            var jobs = _db.Set<Job>();
            return !ReferenceEquals(WhereColumnsMatch(_visible.Filter(jobs)), jobs);
        }
    }

    public static async Task<SearchConditions> CreateAsync(PortalDb db, Caller caller, JobFilter filter)
    {
        var team = filter.Team is { } name ? await db.GetTeamAsync(name, Refusal.Malformed) : null;

        if (team is not null && !caller.IsAdmin && !caller.IsIn(team.Key))
        {
            throw new PortalException(
                Refusal.Forbidden,
                $"Only a member of the team `{team.Name}` or an admin may list its jobs."
            );
        }

        // For a runner with whom nothing is shared, the index by owner is enough.
        var visible = caller.VisibleJobs();
        if (visible.ReaderKeys.Count > 0 && !await db.Set<JobTerm>().SharedWithAny(visible.ReaderKeys).AnyAsync())
            visible = visible with { ReaderKeys = [] };

        var hidesJobs =
            await db.Set<Batch>().AnyAsync()
            || (filter.IsFolded && await db.Set<Job>().AnyAsync(job => job.FirstAttemptNumber > 0));
        return new SearchConditions(db, caller, filter, visible, team?.Key) { _hidesJobs = hidesJobs };
    }

    /// <summary>Every match. The database chooses the index to start from.</summary>
    public IQueryable<Job> FindAll()
    {
        var jobs = WhereColumnsMatch(_visible.FindAmongAll(Listed, _db.Set<JobTerm>()));
        if (!TestsTerms)
            return jobs;

        // One list for all terms. Given a list for each, SQLite may look up every pair of their numbers.
        var numbers = WantedTerms()
            .Select(terms => terms.Select(term => term.JobNumber))
            .Aggregate(Queryable.Intersect);
        return jobs.Where(job => numbers.Contains(job.Number));
    }

    /// <summary>
    /// The matches among a few jobs. It looks at each job's own terms, however many others share them.
    /// </summary>
    public IQueryable<Job> FindAmong(IQueryable<Job> candidates)
    {
        var jobs = WhereColumnsMatch(_visible.Filter(candidates));
        foreach (var terms in WantedTerms())
            jobs = jobs.Where(job => terms.Any(term => term.JobNumber == job.Number));

        return jobs;
    }

    /// <summary>One term for each match, if terms are the only conditions. Otherwise null.</summary>
    public IQueryable<JobTerm>? FindInTermsAlone()
    {
        if (!TestsTerms || TestsColumns)
            return null;

        // It starts from the longest word, which is likely to be the rarest.
        var found = WantedTerms().First();
        if (_words is [{ Length: var length }, ..])
            found = found.Where(term => term.SharedStart < length);

        foreach (var others in WantedTerms().Skip(1))
            found = found.Where(term => others.Any(other => other.JobNumber == term.JobNumber));

        var listed = Listed;
        if (_hidesJobs)
            found = found.Where(term => listed.Any(job => job.Number == term.JobNumber));

        return found;
    }

    private IEnumerable<IQueryable<JobTerm>> WantedTerms()
    {
        var terms = _words.Select(WordsStartingWith).Concat(_filter.Tags.Select(TagsNamed));
        if (_teamKey is not null)
            terms = terms.Append(_db.Set<JobTerm>().SharedWithAny([_teamKey]));

        if (_filter.Ownership == JobOwnership.Shared)
            terms = terms.Append(_db.Set<JobTerm>().SharedWithAny(_caller.ReaderKeys()));

        return terms;
    }

    private IQueryable<JobTerm> WordsStartingWith(string start) =>
        _db.WhereLike(_db.Set<JobTerm>().Where(term => term.Kind == TermKind.Word), nameof(JobTerm.Text), start + "%");

    private IQueryable<JobTerm> TagsNamed(string tag) =>
        _db.Set<JobTerm>().Where(term => term.Kind == TermKind.Tag && term.Text == tag);

    private IQueryable<Job> WhereColumnsMatch(IQueryable<Job> jobs)
    {
        var callerKey = _caller.Key;
        jobs = _filter.Ownership switch
        {
            JobOwnership.Mine => jobs.Where(job => job.OwnerKey == callerKey),
            JobOwnership.Shared => jobs.Where(job => job.OwnerKey != callerKey),
            null => jobs,
        };
        jobs = WhereMatches(jobs, nameof(Job.Id), _filter.Id);
        jobs = WhereMatches(jobs, nameof(Job.Name), _filter.Name);
        jobs = WhereMatches(jobs, nameof(Job.User), _filter.User);
        jobs = WhereMatches(jobs, nameof(Job.ClusterName), _filter.ClusterName);
        jobs = WhereMatches(jobs, nameof(Job.CommandName), _filter.CommandName);
        jobs = WhereMatches(jobs, nameof(Job.Grouping), _filter.Grouping);
        jobs = WhereMatches(jobs, nameof(Job.GroupingInstance), _filter.GroupingInstance);
        jobs = WhereEquals(jobs, nameof(Job.ClusterId), _filter.ClusterId);
        jobs = WhereEquals(jobs, nameof(Job.CommandId), _filter.CommandId);
        jobs = WhereWithin(jobs, nameof(Job.Created), _filter.Created);
        jobs = WhereWithin(jobs, nameof(Job.Started), _filter.Started);
        jobs = WhereWithin(jobs, nameof(Job.Finished), _filter.Finished);

        if (_filter.States is { } states)
            jobs = jobs.Where(job => states.Contains(job.State));

        // Text without a word, such as "%", is not in the table of terms.
        if (_filter.Text is { } text && _words.Count == 0)
            jobs = jobs.Where(job => job.Name.Contains(text));

        return jobs;
    }

    private IQueryable<Job> WhereMatches(IQueryable<Job> jobs, string column, TextPattern? pattern)
    {
        if (pattern is null)
            return jobs;

        // This drops no match. It lets the database use the column's index, which begins with the copy for sorting.
        if (SortText.ColumnFor(column) is { } sorted)
            jobs = Where(sorted, SortText.Of(pattern.Text));

        return Where(column, pattern.Text);

        IQueryable<Job> Where(string name, string text) =>
            pattern.IsExact ? WhereEquals(jobs, name, text) : _db.WhereLike(jobs, name, text);
    }

    private static IQueryable<Job> WhereEquals(IQueryable<Job> jobs, string column, string? value) =>
        value is null ? jobs : jobs.Where(job => EF.Property<string>(job, column) == value);

    private static IQueryable<Job> WhereWithin(IQueryable<Job> jobs, string column, TimeRange range)
    {
        if (range.From is { } from)
            jobs = jobs.Where(job => EF.Property<DateTimeOffset>(job, column) >= from);

        if (range.Before is { } before)
            jobs = jobs.Where(job => EF.Property<DateTimeOffset>(job, column) < before);

        return jobs;
    }
}
