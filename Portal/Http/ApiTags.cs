namespace Portal.Http;

/// <summary>The headings under which the API reference lists its routes.</summary>
internal static class ApiTags
{
    public const string Jobs = "Jobs";
    public const string MoreOnJobs = "More on jobs";
    public const string SavedJobs = "Saved jobs";
    public const string Alerts = "Alerts";
    public const string Files = "Files";
    public const string Workflows = "Workflows";
    public const string Clusters = "Clusters";
    public const string Commands = "Commands";
    public const string Applications = "Applications";
    public const string Teams = "Teams and sharing";
    public const string Secrets = "Secrets";
    public const string Administration = "Administration";
    public const string Server = "Server";

    public static IReadOnlyList<string> InOrder =>
        [
            Jobs,
            MoreOnJobs,
            SavedJobs,
            Alerts,
            Files,
            Workflows,
            Clusters,
            Commands,
            Applications,
            Teams,
            Secrets,
            Administration,
            Server,
        ];
}
