namespace Portal.Components.Jobs;

/// <summary>Addresses relative to the page's base, so that they hold on a sub-path too.</summary>
internal static class JobLinks
{
    public static string Page(string jobId) => $"jobs/{Uri.EscapeDataString(jobId)}";

    public static string Output(string jobId, string path = "") =>
        $"api/v3/jobs/{Uri.EscapeDataString(jobId)}/output/{string.Join('/', path.Split('/').Select(Uri.EscapeDataString))}";
}
