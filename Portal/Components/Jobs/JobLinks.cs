using Portal.Api.Jobs;
using Portal.Core.Files;
using Portal.Core.Jobs;

namespace Portal.Components.Jobs;

/// <summary>Addresses relative to the page's base, so that they hold on a sub-path too.</summary>
internal static class JobLinks
{
    public static string List(JobListQuery query) => $"jobs{query.ToQueryString()}";

    public static string Export(JobListQuery query) =>
        $"api/portal/jobs.csv{(query with { Page = 1 }).ToQueryString()}";

    public static string Page(string jobId) => $"jobs/{Uri.EscapeDataString(jobId)}";

    public static string Page(Job job) => job.IsBatch ? Batch(job.Id) : Page(job.Id);

    public static string Changes(string jobId, string? since = null) =>
        $"{Page(jobId)}/changes{(since is null ? "" : $"?since={Uri.EscapeDataString(since)}")}";

    public static string Saved(string id) => $"saved/{Uri.EscapeDataString(id)}";

    public static string Batch(string id) => $"batches/{Uri.EscapeDataString(id)}";

    /// <summary>The submit form, for a job that stages this file or folder.</summary>
    public static string UseInNewJob(string jobId, string path) =>
        $"submit?dependency={Uri.EscapeDataString($"job:{jobId}/{Glob.Literal(path)}")}";

    public static string Output(string jobId, string path = "")
    {
        var escapedPath = string.Join('/', path.Split('/').Select(Uri.EscapeDataString));
        return $"api/v3/jobs/{Uri.EscapeDataString(jobId)}/output/{escapedPath}";
    }
}
