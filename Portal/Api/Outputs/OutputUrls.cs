namespace Portal.Api.Outputs;

internal static class OutputUrls
{
    /// <summary>The route of a job's file or folder, relative to the portal's base.</summary>
    public static string Of(string jobId, string path) =>
        $"api/v3/jobs/{Uri.EscapeDataString(jobId)}/output/{string.Join('/', path.Split('/').Select(Uri.EscapeDataString))}";

    /// <summary>The page that shows a file in the log view, relative to the portal's base.</summary>
    public static string Page(string jobId, string path) => $"jobs/{Uri.EscapeDataString(jobId)}/log?path={Uri.EscapeDataString(path)}";
}
