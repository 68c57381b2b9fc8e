using Portal.Core.Jobs;
using Portal.Core.Masking;
using Portal.Core.Registry;
using static Portal.Core.Jobs.Arguments.ShellText;

namespace Portal.Core.Execution.Staging;

/// <summary>
/// Writes a job's <c>run</c> script. Only the command line is shell text; every other value is quoted. Up to that line
/// the script of a job without secrets uses shell built-ins alone, since each further process would add milliseconds.
/// </summary>
internal static class RunScript
{
    private const string SuspendTrace = "{ portal_flags=$-; set +x; } 2>/dev/null";

    private static readonly string ListVariables = EmbeddedFiles.Read("list-variables.sh").Split('\n', 3)[2].TrimEnd();

    /// <param name="setupFiles">Relative to the job's folder, in the order in which they are sourced.</param>
    public static string For(Job job, string folder, IReadOnlyList<string> setupFiles, int graceSeconds)
    {
        var isMasked = job.Details.Secrets is not null;
        var savesVariables =
            job.IsWorkflowRun || PortalMetadata.CancelCommandOf(job.Details.Placement!.Command) is not null;
        var exports = JobVariables
            .Of(job, folder)
            .Select(variable => $"export {variable.Name}={Quote(variable.Value)}");
        var progress = Quote(Path.Combine(folder, JobLayout.SetupProgress));
        var setup = setupFiles.Select(file =>
            $"""
                printf 'Sourcing %s\n' {Quote(file)}
                printf '%s' {Quote(file)} >|{progress}
                source {Quote(Path.Combine(folder, file))}
                """
        );

        return $"""
            #!/usr/bin/env bash
            cd {Quote(folder)} || exit
            {(
                isMasked
                    ? RestartUnderFilter(folder, savesVariables, graceSeconds)
                    : $"exec >>{JobDirectories.SetupLog} 2>&1"
            )}
            set -o errexit -o nounset -o pipefail

            {string.Join('\n', exports)}

            {string.Join('\n', setup)}

            # A setup file may have moved elsewhere.
            cd {Quote(folder)}
            set +o errexit
            {(setupFiles.Count > 0 || isMasked ? $": >|{progress}" : "")}

            # The sorted environment. A setup file's `set -x` would print what the list hides.
            {SuspendTrace}
            {(isMasked ? WriteVariablesToFilter(savesVariables) : WriteVariablesToFiles(savesVariables))}

            printf 'Running %s\n' {Quote(job.Details.CommandLine!)}
            [[ $portal_flags != *x* ]] || set -x
            {(isMasked ? SendOutputToFilter : $"exec >>{JobDirectories.Stdout} 2>>{JobDirectories.Stderr}")}
            {WithCheck(job.Details.CommandLine!, CommandUsage.Of(job.Details.Placement!.Command).Verify, progress)}

            """;
    }

    /// <summary>Each runs in a shell of its own, since it may end in <c>exit</c> or <c>exec</c>. The check leaves stdout alone.</summary>
    private static string WithCheck(string commandLine, string? verify, string progress) =>
        verify is null
            ? commandLine
            : $"""
                (
                {commandLine}
                ) || exit
                printf '%s' {JobLayout.VerifyStep} >|{progress}
                (
                {verify}
                ) >&2 || exit
                : >|{progress}
                """;

    /// <summary>Shell text that replaces the shell with the filter, which runs the words that follow.</summary>
    public static string ExecFilter(int graceSeconds) =>
        $$"""
            portal_program=({{string.Join(' ', PortalProgram.Words.Select(Quote))}})
            if command -v -- "${{{PortalProgram.Variable}}-}" >/dev/null; then portal_program=("${{PortalProgram.Variable}}"); fi
            {{MaskingFilter.DiagnosticsVariable}}=0 exec "${portal_program[@]}" {{MaskingFilter.CommandName}} {{graceSeconds}}
            """;

    private static string SendOutputToFilter => $"exec >&{MaskingFilter.Stdout}- 2>&{MaskingFilter.Stderr}-";

    /// <summary>The script stays the last argument, by which a job's processes are told from a copy's.</summary>
    private static string RestartUnderFilter(string folder, bool savesVariables, int graceSeconds) =>
        $"""

            # The job has secrets, so the script starts again under the filter that masks them.
            if [[ ! -p /dev/fd/{MaskingFilter.Stdout} ]]; then
            exec >>{JobDirectories.SetupLog} 2>&1
            exec {MaskingFilter.Stdout}>>{JobDirectories.Stdout} {MaskingFilter.Stderr}>>{JobDirectories.Stderr}
            exec {MaskingFilter.EnvironmentLog}>{JobDirectories.EnvironmentLog}
            {(savesVariables ? $"exec {MaskingFilter.SavedVariables}>{CancelCommand.SavedVariables}" : "")}
            printf '%s' {JobLayout.FilterStep} >{JobLayout.SetupProgress}
            {ExecFilter(graceSeconds)} bash {Quote(Path.Combine(folder, JobDirectories.RunScript))}
            fi
            # A site's wrapper around sbatch or sudo may have dropped them.
            if [[ -z ${SecretVariables.Names} ]]; then echo 'The secrets did not arrive in the environment.'; exit 1; fi
            """;

    /// <summary>The log is written over its own list of names, which is shorter. Truncating that costs more.</summary>
    private static string WriteVariablesToFiles(bool savesVariables) =>
        $$"""
            compgen -e >|{{JobDirectories.EnvironmentLog}}
            mapfile -t portal_names <{{JobDirectories.EnvironmentLog}}
            {{ListVariables}} 1<>{{JobDirectories.EnvironmentLog}}
            {{(savesVariables ? $"export -p >|{CancelCommand.SavedVariables}" : "")}}
            """;

    private static string WriteVariablesToFilter(bool savesVariables)
    {
        var save = $$"""
            for portal_name in "${portal_names[@]}"; do
              printf '%s=%s\0' "$portal_name" "${!portal_name-}"
            done >&{{MaskingFilter.SavedVariables}}
            printf '\0' >&{{MaskingFilter.SavedVariables}}
            """;
        return $"""
            mapfile -t portal_names < <(compgen -e)
            IFS=' ' read -ra portal_secrets <<<"${SecretVariables.Names}"
            {ListVariables} >&{MaskingFilter.EnvironmentLog}
            {(savesVariables ? save : "")}
            exec {MaskingFilter.EnvironmentLog}>&- {MaskingFilter.SavedVariables}>&-
            """;
    }
}
