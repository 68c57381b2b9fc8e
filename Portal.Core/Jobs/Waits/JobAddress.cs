using Portal.Core.Jobs.Attachments;

namespace Portal.Core.Jobs.Waits;

/// <summary>A file, folder or pattern in another job's folder, as <c>job:ID/PATH</c> names it.</summary>
internal sealed record JobAddress(string JobId, string Path)
{
    private const string Scheme = "job:";

    public static bool IsOne(string uri) => uri.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase);

    /// <summary>Null for another kind of address, and for a malformed one.</summary>
    public static JobAddress? Parse(string uri) =>
        IsOne(uri) && uri[Scheme.Length..].Split('/', 2) is [[_, ..] id, var path] && IsInside(path)
            ? new JobAddress(id, path)
            : null;

    public static string Malformed(string uri) =>
        $"{Wording.Quote(uri)} does not name a file inside a job's folder: write it as `job:ID/results/table.csv`.";

    /// <summary>The <c>job:</c> addresses of a request, each with the field that it is in.</summary>
    public static IEnumerable<(string Field, string Uri)> In(JobRequest request) =>
        request
            .Dependencies.Select(uri => (Field: "dependencies", Uri: uri))
            .Concat(request.Configs.Select(uri => (Field: "configs", Uri: uri)))
            .Append((Field: "setupFile", Uri: request.SetupFile ?? ""))
            .Where(named => IsOne(named.Uri));

    public static bool IsInside(string path) =>
        path.Split('/') is [not ("" or "."), ..] names && !names.Contains("..") && !path.Contains('\0');

    /// <summary>The new job has a <c>stdout</c> of its own, so the other's becomes <c>ID.stdout</c>.</summary>
    public string StagedName(string name) =>
        AttachmentNames.IsPortals(name.Split('/')[0]) ? $"{SavedRunFacts.StableName(JobId)}.{name}" : name;
}
