using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs.Search;

/// <summary>Sorts a filter's conditions into those that an index answers and those that only a job's row can.</summary>
internal sealed class SearchConditions(PortalDb db)
{
    private const int MaxWords = 12;

    /// <summary>Past this many jobs, the start of a word is so common that reading from the newest job finds a page sooner.</summary>
    private const int CommonStart = 5000;

    private readonly IQueryable<Job> _all = db.Set<Job>();

    /// <summary>Those that tend to be rarer come first.</summary>
    public List<IndexedCondition> Indexed { get; } = [];

    public List<Func<IQueryable<Job>, IQueryable<Job>>> OnRows { get; } = [];

    public static async Task<SearchConditions> OfAsync(PortalDb db, Caller caller, JobFilter filter)
    {
        var conditions = new SearchConditions(db);
        conditions.AddColumn(nameof(Job.Id), filter.Id);
        conditions.AddColumn(nameof(Job.Name), filter.Name);
        conditions.AddColumn(nameof(Job.User), filter.User);
        if (!caller.SeesAllJobs()) conditions.Indexed.Add(IndexedCondition.Column(conditions._all, nameof(Job.OwnerKey), caller.Key));
        foreach (var tag in filter.Tags) conditions.AddTerm(TermKind.Tag, tag);
        if (filter.Text is { } text) await conditions.AddTextAsync(text);
        conditions.AddColumn(nameof(Job.CommandName), filter.CommandName);
        conditions.AddColumn(nameof(Job.ClusterName), filter.ClusterName);
        if (filter.States is { } states) conditions.Indexed.Add(IndexedCondition.States(conditions._all, states));
        conditions.AddUnindexed(filter);
        return conditions;
    }

    private void AddColumn(string column, TextPattern? pattern)
    {
        if (pattern is { IsExact: true }) Indexed.Add(IndexedCondition.Column(_all, column, pattern.Text));
        else AddPattern(column, pattern);
    }

    private void AddPattern(string column, TextPattern? pattern)
    {
        if (pattern is null) return;
        OnRows.Add(jobs => pattern.IsExact ? jobs.Where(job => EF.Property<string>(job, column) == pattern.Text) : db.WhereLike(jobs, column, pattern.Text));
    }

    private void AddTerm(TermKind kind, string text) => Indexed.Add(IndexedCondition.Term(db.Set<JobTerm>().Where(term => term.Kind == kind && term.Text == text)));

    private async Task AddTextAsync(string text)
    {
        var words = SearchWords.ToFind(text).Take(MaxWords).ToList();
        if (words.Count == 0) OnRows.Add(jobs => jobs.Where(job => job.Name.Contains(text)));
        foreach (var word in words) await AddWordStartAsync(word);
    }

    private async Task AddWordStartAsync(string start)
    {
        var terms = db.WhereLike(db.Set<JobTerm>().Where(term => term.Kind == TermKind.Word), nameof(JobTerm.Text), start + "%");
        var texts = terms.Select(term => term.Text);
        var first = await texts.OrderBy(text => text).FirstOrDefaultAsync();

        if (first is null || first == await texts.OrderByDescending(text => text).FirstOrDefaultAsync()) AddTerm(TermKind.Word, first ?? start);
        else if (await terms.Skip(CommonStart).AnyAsync()) OnRows.Add(jobs => jobs.Where(IndexedCondition.HasAny(terms)));
        else Indexed.Add(IndexedCondition.AnyTerm(terms));
    }

    private void AddUnindexed(JobFilter filter)
    {
        AddPattern(nameof(Job.Grouping), filter.Grouping);
        AddPattern(nameof(Job.GroupingInstance), filter.GroupingInstance);
        if (filter.ClusterId is { } cluster) OnRows.Add(jobs => jobs.Where(job => job.ClusterId == cluster));
        if (filter.CommandId is { } command) OnRows.Add(jobs => jobs.Where(job => job.CommandId == command));
        if (filter.Started.From is { } startedFrom) OnRows.Add(jobs => jobs.Where(job => job.Started >= startedFrom));
        if (filter.Started.Before is { } startedBefore) OnRows.Add(jobs => jobs.Where(job => job.Started < startedBefore));
        if (filter.Finished.From is { } finishedFrom) OnRows.Add(jobs => jobs.Where(job => job.Finished >= finishedFrom));
        if (filter.Finished.Before is { } finishedBefore) OnRows.Add(jobs => jobs.Where(job => job.Finished < finishedBefore));
    }
}
