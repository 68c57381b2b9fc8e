using Portal.Api.Jobs;
using Portal.Api.Workflows;
using Portal.Components.Jobs;
using Portal.Components.Registry;
using Portal.Core.Access;
using Portal.Core.Jobs.Search;
using Portal.Core.Registry;
using Portal.Core.SavedJobs;
using Portal.Core.Workflows.Catalogue;

namespace Portal.Components.Search;

internal sealed record SearchResult(string Kind, string Name, string Detail, string Page);

/// <summary>The first few matches of each kind. Each comes from the query behind its own page, and so by that page's rights.</summary>
internal sealed class SearchResults(
    JobSearch jobs,
    SavedJobQueries savedJobs,
    WorkflowCatalogue workflows,
    RegistryStore registry
)
{
    private const int PerKind = 5;

    /// <summary>Named things come first, since a saved job's many runs have its name too.</summary>
    public async Task<List<SearchResult>> FindAsync(Caller caller, string text) =>
        [
            .. await SavedJobsAsync(caller, text),
            .. await WorkflowsAsync(caller, text),
            .. Resources(caller, text),
            .. await JobsAsync(caller, text),
        ];

    private async Task<IEnumerable<SearchResult>> SavedJobsAsync(Caller caller, string text) =>
        (await savedJobs.FindAsync(caller, text, PerKind)).Select(saved => new SearchResult(
            "Saved jobs",
            saved.Definition.Name,
            saved.OwnerName,
            JobLinks.Saved(saved.Id)
        ));

    private async Task<IEnumerable<SearchResult>> WorkflowsAsync(Caller caller, string text) =>
        (await workflows.ListAsync(caller))
            .Where(workflow => workflow is { Enabled: true, IsDataset: false })
            .DistinctBy(workflow => workflow.Id)
            .Where(workflow => $"{workflow.Name} {workflow.Id}".Contains(text, StringComparison.OrdinalIgnoreCase))
            .Take(PerKind)
            .Select(workflow => new SearchResult(
                "Workflows",
                workflow.Name,
                workflow.Id,
                WorkflowUrls.Form(workflow.Id)
            ));

    private IEnumerable<SearchResult> Resources(Caller caller, string text)
    {
        if (caller.Role < Role.Analyst)
            return [];

        var snapshot = registry.Read(caller);
        var filter = ResourceListQuery.Search(text);
        ResourceKind[] kinds = [ResourceKind.Clusters, ResourceKind.Commands, ResourceKind.Applications];
        return kinds.SelectMany(kind =>
            kind.All(snapshot)
                .Where(filter.Matches)
                .Take(PerKind)
                .Select(resource => new SearchResult(kind.Title, resource.Name, resource.Id, kind.Page(resource.Id)))
        );
    }

    private async Task<IEnumerable<SearchResult>> JobsAsync(Caller caller, string text)
    {
        var found = await jobs.SearchAsync(
            caller,
            new JobFilter { Text = text, IsFolded = true },
            JobOrder.NewestFirst,
            new JobSlice(0, PerKind, PerKind)
        );
        var results = found.Jobs.Select(job => new SearchResult(
            "Jobs",
            job.Name,
            $"{job.State} · {job.User}",
            JobLinks.Page(job)
        ));
        return found.HasMore
            ? results.Append(
                new SearchResult("Jobs", "All matching jobs", "", JobLinks.List(new JobListQuery { Text = text }))
            )
            : results;
    }
}
