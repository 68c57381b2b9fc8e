namespace Portal.Testing;

internal static class NextflowStandIn
{
    /// <summary>
    /// The body of a <c>nextflow</c> that keeps its log, trace and work folders as Nextflow's manual says. Its script has a line
    /// <c>NAME|SHELL TEXT</c> for each task. With <c>-resume</c> and the session's id, a task that succeeded is cached.
    /// </summary>
    public const string Script = """
        while (($#)); do
          case $1 in
            -log) log=$2 ;; run) script=$2 ;; -w) work=$2 ;; -resume) resume=$2 ;;
            -with-trace) trace=$2 ;; -with-report | -with-timeline) echo '<h1>Run</h1>' >"$2" ;;
          esac
          shift
        done
        session=${resume:-$(</proc/sys/kernel/random/uuid)}
        echo "DEBUG nextflow.Session - Session UUID: $session" >"$log"
        printf 'task_id\thash\tname\tstatus\texit\n' >"$trace"
        folder_of() { md5sum <<<"$session $script $1" | sed -E 's,^(..)(.{30}).*,\1/\2,'; }
        while IFS='|' read -r name _; do
          hash=$(folder_of "$name")
          grep -qsx 0 "$work/$hash/.exitcode" && how=Cached || how=Submitted
          echo "[${hash:0:9}] $how process > $name"
        done <"$script"
        while IFS='|' read -r name text; do
          hash=$(folder_of "$name") status=CACHED code=0
          if ! grep -qsx 0 "$work/$hash/.exitcode"; then
            mkdir -p "$work/$hash"
            (cd "$work/$hash" && touch .command.begin && bash -c "$text" >.command.out 2>.command.err </dev/null)
            code=$?
            echo "$code" >"$work/$hash/.exitcode"
            ((code == 0)) && status=COMPLETED || status=FAILED
          fi
          printf '1\t%s\t%s\t%s\t%s\n' "${hash:0:9}" "$name" "$status" "$code" >>"$trace"
          ((code == 0)) || exit 1
        done <"$script"
        """;
}
