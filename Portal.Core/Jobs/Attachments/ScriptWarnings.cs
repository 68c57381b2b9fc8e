namespace Portal.Core.Jobs.Attachments;

/// <summary>Warns of scripts that were saved in a way that their interpreter misreads. It changes no byte.</summary>
internal static class ScriptWarnings
{
    private const int HeadBytes = 4096;
    private const int MaxWarnings = 10;

    private static readonly string[] ShellEndings = [".sh", ".bash"];
    private static readonly string[] OtherEndings = [".py", ".r", ".pl", ".sql", ".hql", ".pig", ".scala"];

    public static IEnumerable<string> Of(AttachmentSet? attachments) =>
        attachments
            ?.Files.Select(file => Of(file.Name, () => attachments.Open(file)))
            .OfType<string>()
            .Take(MaxWarnings)
        ?? [];

    public static string? Of(string name, Func<Stream> open)
    {
        Span<byte> head = stackalloc byte[HeadBytes];
        using (var content = open())
            head = head[..content.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];

        var ending = Path.GetExtension(name).ToLowerInvariant();
        var hasMark = head.StartsWith("\uFEFF"u8);

        // Other interpreters read Windows line ends, unless the first line is to name them.
        var mindsLineEnds = ShellEndings.Contains(ending) || head[(hasMark ? 3 : 0)..].StartsWith("#!"u8);
        if (!mindsLineEnds && !OtherEndings.Contains(ending))
            return null;

        var fault = head switch
        {
            [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [not 0, 0, not 0, 0, ..] =>
                "is saved as UTF-16, which most interpreters cannot read",
            _ when mindsLineEnds && head.IndexOf("\r\n"u8) >= 0 =>
                "has Windows line ends (CRLF), so a line such as `set -e` does not do what it says",
            _ when hasMark && (mindsLineEnds || ending != ".py") =>
                "starts with a byte-order mark, which spoils its first line",
            _ => null,
        };
        return fault is null
            ? null
            : $"`{name}` {fault}. Portal has not changed it: save it as plain UTF-8 with LF line ends.";
    }
}
