using System.Collections.Frozen;
using System.Text;

namespace Portal.Core.Jobs;

/// <summary>The rules for values that reach a job as environment variables: its own, and secrets.</summary>
internal static class VariableRules
{
    public const string Field = "env";

    /// <summary>Tells a job which of its variables are its own, with spaces between the names.</summary>
    public const string NamesVariable = "PORTAL_VARIABLES";

    public const string AttemptVariable = "PORTAL_ATTEMPT";
    public const string BatchVariable = "PORTAL_BATCH";
    public const string RowVariable = "PORTAL_ROW";
    public const string LogicalTimeVariable = "PORTAL_LOGICAL_TIME";

    public const int MaxNameLength = 128;
    public const int MaxValueBytes = 64 << 10;

    public const int MaxCount = 500;

    /// <summary>With the secrets and the tags, this fits the 2 MiB that Linux allows a process.</summary>
    public const int MaxTotalBytes = 256 << 10;

    /// <summary>In any case, since the run script's own variables start with <c>portal_</c>.</summary>
    private static readonly string[] ReservedPrefixes =
    [
        "BASH",
        "LD_",
        "GENIE_",
        "PORTAL_",
        "CLOUDGENE_",
        "SLURM_",
        "SUDO_",
    ];

    /// <summary>Those that steer bash or the C library, that bash sets itself, or that name the account.</summary>
    private static readonly FrozenSet<string> ReservedNames = """
        _ CDPATH COMP_WORDBREAKS DIRSTACK ENV EPOCHREALTIME EPOCHSECONDS EUID EXECIGNORE FUNCNAME FUNCNEST GCONV_PATH
        GLIBC_TUNABLES GLOBIGNORE GROUPS HISTCMD HOME IFS LINENO LOCPATH LOGNAME NLSPATH OLDPWD OPTARG OPTERR OPTIND
        PATH PIPESTATUS POSIXLY_CORRECT PPID PROMPT_COMMAND PS0 PS1 PS2 PS3 PS4 PWD RANDOM SECONDS SHELL SHELLOPTS
        SHLVL SRANDOM TMOUT UID USER
        """.Split([' ', '\n']).ToFrozenSet();

    /// <summary>Null for a name that a variable or a secret may have.</summary>
    public static string? MistakeInName(string name)
    {
        var isWellFormed =
            name is [not (>= '0' and <= '9'), ..]
            && name.Length <= MaxNameLength
            && name.All(character => char.IsAsciiLetterOrDigit(character) || character == '_');
        if (!isWellFormed)
        {
            return $"{Wording.Quote(name)} cannot name a variable: use up to {MaxNameLength} letters, digits and `_`, "
                + "and do not start with a digit.";
        }

        var isReserved =
            ReservedNames.Contains(name)
            || ReservedPrefixes.Any(prefix => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));
        return isReserved
            ? $"The name `{name}` is reserved, since it steers the shell, the loader or Portal: choose another."
            : null;
    }

    /// <summary>Null for a value that can be passed to a job. The message never quotes the value.</summary>
    public static string? MistakeInValue(string name, string value)
    {
        var bytes = Encoding.UTF8.GetByteCount(value);
        if (bytes > MaxValueBytes)
            return TooLong(name, bytes);

        return value.Contains('\0')
            ? $"The value of `{name}` holds a NUL character, which no variable can: encode it, as with base64."
            : null;
    }

    public static string TooLong(string name, long bytes) =>
        $"The value of `{name}` has {bytes:N0} bytes, and may have {MaxValueBytes:N0}: shorten it.";

    public static void Check(IReadOnlyDictionary<string, string> variables, Problems problems)
    {
        if (!problems.Count(Field, variables.Count, MaxCount))
            return;

        var mistakes = variables.Select(pair => MistakeInName(pair.Key) ?? MistakeInValue(pair.Key, pair.Value));
        foreach (var mistake in mistakes.OfType<string>().Take(10))
            problems.Add(Field, mistake);

        problems.TotalBytes(Field, string.Concat(variables.Select(pair => pair.Key + pair.Value)), MaxTotalBytes);
    }
}
