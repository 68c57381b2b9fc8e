namespace Portal.Core.Storage;

/// <summary>
/// One very file, as <c>files:#KEY/NAME</c> names it, which a job gets under that name. Portal writes this for a form's
/// file, so that the job finds it however it is renamed. The right to it is checked when the job is planned.
/// </summary>
internal sealed record PinnedFile(Guid Key, string Name)
{
    private const string Start = $"{FilesAddress.Scheme}#";

    /// <summary>What a job that names it is found by.</summary>
    public string Term => $"#{Key:N}";

    /// <summary>Null for any other address.</summary>
    public static PinnedFile? Parse(string uri) =>
        uri.StartsWith(Start, StringComparison.Ordinal)
        && uri[Start.Length..].Split('/') is [var key, [_, ..] and not ("." or "..") and var name]
        && Guid.TryParseExact(key, "N", out var parsed)
        && !name.Contains('\0')
            ? new PinnedFile(parsed, name)
            : null;

    public override string ToString() => $"{Start}{Key:N}/{Name}";
}
