using Portal.Core.Linux;

namespace Portal.Core.Files;

/// <summary>Files on the server's own machine, named by a path or a <c>file:</c> URI.</summary>
internal static class LocalFiles
{
    /// <summary>The path of the regular file that a URI names.</summary>
    public static string Resolve(string uri)
    {
        var path = PathOf(uri);
        return FileStatus.Of(path) switch
        {
            { IsRegularFile: true } => path,
            null => throw new FetchException("there is no such file on the server. Correct the path, or attach the file."),
            _ => throw new FetchException("it is not a regular file. Name a file."),
        };
    }

    private static string PathOf(string uri)
    {
        if (uri.StartsWith('/')) return uri;
        if (uri.StartsWith("file:/", StringComparison.OrdinalIgnoreCase)) return "/" + Uri.UnescapeDataString(uri["file:".Length..]).TrimStart('/');
        throw new FetchException("it is neither an absolute path nor a `file:` URI. Give its full path on the server, or attach the file.");
    }
}
