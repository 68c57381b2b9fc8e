using System.Text;
using Portal.Core.Access;

namespace Portal.Core.Storage;

/// <summary>A place in a file area, as <c>files:PATH</c> or <c>files:@TEAM/PATH</c> names it.</summary>
/// <param name="Team">Null for one's own area.</param>
/// <param name="Path">Empty for the area itself.</param>
internal sealed record FilesAddress(string? Team, string Path)
{
    public const string Scheme = "files:";

    private const int MaxPathBytes = 800;

    public string Name => System.IO.Path.GetFileName(Path);

    public FilesAddress Parent => this with { Path = System.IO.Path.GetDirectoryName(Path) ?? "" };

    /// <summary>Without the scheme.</summary>
    public string Text => Team is null ? Path : $"@{Team}/{Path}".TrimEnd('/');

    /// <summary>What a job that names it is found by.</summary>
    public string Term => (this with { Team = Team is null ? null : Account.Fold(Team) }).Text;

    public static bool IsOne(string uri) => uri.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase);

    /// <summary>Null for a malformed one. The scheme may be left out.</summary>
    public static FilesAddress? TryParse(string text)
    {
        var names = (IsOne(text) ? text[Scheme.Length..] : text).Split('/', StringSplitOptions.RemoveEmptyEntries);
        var team = names is [['@', _, ..] first, ..] ? first[1..] : null;
        var path = string.Join('/', names.Skip(team is null ? 0 : 1));
        var isSound =
            Array.TrueForAll(names, IsName)
            && Encoding.UTF8.GetByteCount(path) <= MaxPathBytes
            && (team is not null || path is not ['@' or '#', ..]);
        return isSound ? new FilesAddress(team, path) : null;
    }

    public static FilesAddress Parse(string text) =>
        TryParse(text)
        ?? throw new PortalException(
            Refusal.Malformed,
            $"{Wording.Quote(text)} cannot be a path among the files. A path has up to {MaxPathBytes} bytes, and does not start with `#`. A name has up to {Limits.FileNameBytes} bytes, is not `.` or `..`, and holds no `\\` or control character."
        );

    public FilesAddress Child(string name) =>
        name.Contains('/') || (Path.Length == 0 && Team is null && name.StartsWith('@'))
            ? throw new PortalException(
                Refusal.Malformed,
                $"A name cannot hold `/`, and at the top only a team's starts with `@`: change {Wording.Quote(name)}."
            )
            : Parse($"{Scheme}{Text}/{name}");

    public override string ToString() => Scheme + Text;

    private static bool IsName(string name) =>
        !string.IsNullOrWhiteSpace(name)
        && name is not ("." or "..")
        && Encoding.UTF8.GetByteCount(name) <= Limits.FileNameBytes
        && !name.Any(character => character == '\\' || char.IsControl(character));
}
