namespace Portal.Core.Workflows.Templates;

/// <summary>
/// The variables that every manifest has, under the names that each generation of the format gave them.
/// </summary>
internal static class BuiltIns
{
    /// <summary>Variables with this prefix are also in each step's environment.</summary>
    public const string EnvironmentPrefix = "CLOUDGENE_";

    /// <summary>The first name of each is the one that Portal's code uses.</summary>
    public static readonly ILookup<string, string> Aliases = (
        (string[])
            [
                "job_id jobId CLOUDGENE_JOB_ID",
                "job_local_temp CLOUDGENE_JOB_LOCATION",
                "job_local_output",
                "CLOUDGENE_WORKSPACE_HOME",
                "job_hdfs_temp",
                "job_hdfs_output",
                "CLOUDGENE_JOB_NAME",
                "CLOUDGENE_JOB_PRIORITY",
                "CLOUDGENE_JOB_SUBMITTED_ON",
                "app_local_folder local_app_folder workdir CLOUDGENE_APP_LOCATION",
                "app_hdfs_folder hdfs_app_folder",
                "app_id CLOUDGENE_APP_ID",
                "app_name CLOUDGENE_APP_NAME",
                "app_version CLOUDGENE_APP_VERSION",
                "user_username CLOUDGENE_USER_NAME CLOUDGENE_USER_FULL_NAME",
                "user_mail CLOUDGENE_USER_EMAIL",
                "CLOUDGENE_SERVICE_NAME",
                "CLOUDGENE_SERVICE_URL",
                "CLOUDGENE_CONTACT_NAME",
                "CLOUDGENE_CONTACT_EMAIL",
                "CLOUDGENE_WORKSPACE_TYPE",
                "hadoop_installed",
                "docker_installed",
                "nextflow_installed",
                "rscript_installed",
                "rmarkdown_installed",
            ]
    )
        .Select(line => line.Split(' '))
        .SelectMany(names => names.Select(name => (First: names[0], Name: name)))
        .ToLookup(pair => pair.First, pair => pair.Name);

    public static IEnumerable<string> Names => Aliases.SelectMany(names => names);
}
