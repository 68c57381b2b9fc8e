namespace Portal.Tests.Workflows.Support;

/// <summary>Shell text that stands in for programs which need a cluster or an engine.</summary>
internal static class StandIns
{
    /// <summary>
    /// <c>hadoop fs</c> on the folder <c>$HDFS</c>. Every failure is exit code 1, with the reason on stderr after the
    /// command's name, except that <c>-test</c> says nothing of a missing path. Local paths must be plain. The file
    /// <c>$HDFS.down</c> holds a pattern of the commands that find the name node down, and with <c>$HDFS.cut</c> a
    /// <c>-put</c> of a folder fails after its first file.
    /// </summary>
    public const string HadoopFs = """
        echo 'WARN util.NativeCodeLoader: Unable to load native-hadoop library for your platform' >&2
        name=${2#-}
        fail() { echo "$name: $1" >&2; exit 1; }
        need() { [[ -e $1 ]] || fail "\`${1/#$HDFS/hdfs://}': No such file or directory"; }
        uri() { [[ $1 != *[' :%']* ]] || fail 'unexpected URISyntaxException'; path=$1; }
        into() { target=$2; [[ ! -d $2 ]] || target=$2/${1##*/}; need "${target%/*}"; }
        if [[ -e $HDFS.down && $name =~ $(<"$HDFS.down") ]]; then
          fail 'Call From a/127.0.0.1 to b:8020 failed on connection exception: Connection refused'
        fi
        case $name in
          mkdir) mkdir -p "$4" ;;
          test) test -e "$4" ;;
          get) uri "$4"; need "$3"; cp -r "$3" "$path" ;;
          put)
            uri "$3"; into "$path" "$4"
            [[ ! -f $target ]] || fail "\`$4': File exists"
            cp -rLT "$path" "$target"
            if [[ -e $HDFS.cut ]]; then
              find "$target" -type f | sort | tail -n +2 | xargs rm
              fail 'Connection reset by peer'
            fi ;;
          mv) need "$3"; into "$3" "$4"; [[ ! -e $target ]] || fail "\`$4': File exists"; mv "$3" "$target" ;;
          ls) need "$4"; find "$4" -maxdepth 1 \( ! -path "$4" -o -type f \) | sort | sed "s#^$HDFS#hdfs://#" ;;
          rm) rm -rf "${@:5}" ;;
          *) echo "$2: Unknown command" >&2; exit 255 ;;
        esac
        """;

    /// <summary>
    /// <c>docker</c>, whose containers are files in <c>$ENGINE</c>. So a container is none of the job's processes, and
    /// outlives its client. The client passes TERM on, which the image <c>stubborn</c> ignores. The image
    /// <c>quick</c> ends at once. With <c>$ENGINE.down</c> the engine cannot be reached.
    /// </summary>
    public const string Docker = """
        [[ ! -e $ENGINE.down ]] || { echo 'Cannot connect to the Docker daemon.' >&2; exit 1; }
        mkdir -p "$ENGINE"
        last=${*: -1}
        case $1 in
          run)
            name=unnamed
            [[ " $* " =~ \ --name\ ([^ ]+) ]] && name=${BASH_REMATCH[1]}
            [[ $* != *quick:latest* ]] || exit 0
            if [[ $* == *stubborn:latest* || $* != *--init* ]]; then
              trap '' TERM
            else
              trap 'rm "$ENGINE/$name"; exit 143' TERM
            fi
            echo $$ >"$ENGINE/$name"
            while [[ -e $ENGINE/$name ]]; do sleep 0.05; done
            exit 137 ;;
          rm) rm "$ENGINE/$last" 2>/dev/null || { echo "Error: No such container: $last" >&2; exit 1; } ;;
          *) exit 1 ;;
        esac
        """;
}
