using System.Globalization;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Templates;

namespace Portal.Core.Workflows.Running;

internal static class BuiltInValues
{
    /// <summary>Each built-in variable under each of its names, as plain text.</summary>
    public static Dictionary<string, string> Of(RunContext run, Manifest manifest, string folder)
    {
        var plan = run.Plan;
        string Installed(params string[] programs) =>
            programs.All(program => run.Programs.Find(program) is not null) ? "true" : "false";
        var known = new Dictionary<string, string?>
        {
            ["job_id"] = plan.JobId,
            ["job_local_temp"] = run.Layout.Temp,
            ["job_local_output"] = run.Layout.Job,
            ["CLOUDGENE_WORKSPACE_HOME"] = Path.GetDirectoryName(run.Layout.Job),
            ["job_hdfs_temp"] = run.Hdfs.Temp,
            ["job_hdfs_output"] = run.Hdfs.Root,
            ["CLOUDGENE_JOB_NAME"] = plan.JobName,
            ["CLOUDGENE_JOB_PRIORITY"] = "0",
            ["CLOUDGENE_JOB_SUBMITTED_ON"] = plan
                .Submitted.ToUnixTimeMilliseconds()
                .ToString(CultureInfo.InvariantCulture),
            ["app_local_folder"] = folder,
            ["app_hdfs_folder"] = $"{run.Hdfs.Apps}/{manifest.Id}/{Uri.EscapeDataString($"v{manifest.Version}")}",
            ["app_id"] = manifest.Id,
            ["app_name"] = manifest.Name,
            ["app_version"] = manifest.Version,
            ["user_username"] = plan.User,
            ["user_mail"] = plan.Email,
            ["CLOUDGENE_SERVICE_NAME"] = run.Programs.Setting("CLOUDGENE_SERVICE_NAME") ?? "Portal",
            ["CLOUDGENE_SERVICE_URL"] = plan.ServiceUrl,
            ["CLOUDGENE_WORKSPACE_TYPE"] = "local",
            ["hadoop_installed"] = Installed("hadoop"),
            ["docker_installed"] = Installed("docker"),
            ["nextflow_installed"] = Installed("nextflow"),
            ["rscript_installed"] = Installed("Rscript"),
            ["rmarkdown_installed"] = Installed("Rscript", "pandoc"),
        };

        // A cluster's setup file can export the values that Portal does not know, such as the contact's name.
        return BuiltIns
            .Aliases.SelectMany(names =>
                names.Select(name =>
                    (name, known.GetValueOrDefault(names.Key) ?? run.Programs.Setting(names.Key) ?? "")
                )
            )
            .ToDictionary();
    }

    /// <summary>
    /// Converts a built-in's value for the template. The job's name and the user's details count as submitted values,
    /// because the submitter chooses the first and may control the second.
    /// </summary>
    public static object ForTemplate(string name, string value) =>
        name.EndsWith("_installed", StringComparison.Ordinal)
            ? value == "true"
            : Marks.Mark(
                new MarkedValue(
                    value,
                    name == "CLOUDGENE_JOB_NAME" || name.Contains("user_", StringComparison.OrdinalIgnoreCase)
                )
            );

    /// <summary>Replaces <c>${name}</c> only for the built-ins that the submitter cannot control.</summary>
    public static string Replace(string text, IReadOnlyDictionary<string, string> values) =>
        values
            .Where(value =>
                text.Contains($"${{{value.Key}}}", StringComparison.Ordinal)
                && !Marks.In(Evaluator.TextOf(ForTemplate(value.Key, ""))).Any(mark => mark.Submitted)
            )
            .Aggregate(text, (replaced, value) =>
                replaced.Replace($"${{{value.Key}}}", value.Value, StringComparison.Ordinal)
            );
}
