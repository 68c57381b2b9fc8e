using Portal.Core.Jobs;
using Portal.Core.Linux;
using Portal.Core.Masking;

namespace Portal.Core.Workflows.Running.Steps;

internal static class Docker
{
    private const string JobMount = "/mnt/cloudgene";
    private const string AppMount = "/mnt/working";

    // The second is what the engine says when it is already removing a container that has ended.
    private const string AlreadyGone = "[Nn]o such container|is already in progress";

    public static void Run(StepContext context, IEnumerable<string> inside)
    {
        var run = context.Run;
        var image = context.Step.Code("image");
        if (!Path.GetFileName(image).Contains(':'))
            image += ":latest";

        var docker = run.Programs.Require("docker");
        var name = $"portal-{run.Plan.JobId}-{context.Report.LogLine}";
        string[] command =
        [
            docker,
            "run",
            "--name",
            name,
            // As the container's first process, a program would ignore TERM unless it handles it.
            "--init",
            "--rm",
            // Files that root wrote into the job's folder could be neither archived nor deleted.
            "--user",
            $"{Libc.EffectiveUserId()}:{Libc.EffectiveGroupId()}",
            "-v",
            $"{run.Layout.Job}:{JobMount}",
            "-v",
            $"{context.App.Folder}:{AppMount}",
            .. run.UsedInPlace.Order(StringComparer.Ordinal).SelectMany(path => (string[])["-v", $"{path}:{path}:ro"]),
            .. PassedVariables(run.Programs).SelectMany(variable => (string[])["--env", variable]),
            image,
            .. inside.Select(word => Mounted(context, word)),
        ];

        var container = new OutsideWork(run);
        container.Add($"Docker container {name}", [docker, "rm", "--force", name], AlreadyGone, isStarted: false);
        context.Execute(command, outside: container);
    }

    /// <summary>The job's own variables and its secrets. Given only a name, Docker takes the value from its environment.</summary>
    private static string[] PassedVariables(Programs programs) =>
        [
            .. $"{programs.Setting(VariableRules.NamesVariable)} {programs.Setting(SecretVariables.Names)}".Split(
                ' ',
                StringSplitOptions.RemoveEmptyEntries
            ),
            .. (
                (string[])[VariableRules.AttemptVariable, VariableRules.BatchVariable, VariableRules.RowVariable]
            ).Where(name => programs.Setting(name) is not null),
        ];

    /// <summary>
    /// Rewrites the job's paths to their mounts in the container. The workflow's folder is inside the job's, so it is
    /// replaced first.
    /// </summary>
    public static string Mounted(StepContext context, string text) =>
        text.Replace(context.App.Folder + "/", AppMount + "/", StringComparison.Ordinal)
            .Replace(context.Run.Layout.Job, JobMount, StringComparison.Ordinal);
}
