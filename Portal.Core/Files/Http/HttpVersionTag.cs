using System.Text.RegularExpressions;
using Portal.Core.Files.Cache;

namespace Portal.Core.Files.Http;

/// <summary>
/// A download's version in the cache: the URL that served it, and the conditional header that revalidates it there.
/// </summary>
internal static partial class HttpVersionTag
{
    public static string? Of(Uri url, HttpResponseMessage response)
    {
        if (response.Headers.CacheControl is { NoStore: true })
            return null;
        if (response.Headers.NonValidated.TryGetValues("ETag", out var tag))
            return $"{HashOf(url)}\nIf-None-Match\n{tag}";

        // Last-Modified has whole seconds, so a file modified in this second could change again undetected.
        return response.Content.Headers.LastModified is { } modified && modified != response.Headers.Date
            ? $"{HashOf(url)}\nIf-Modified-Since\n{modified:R}"
            : null;
    }

    /// <summary>
    /// Makes the request conditional. False when the version belongs to another URL, as after a redirect has changed.
    /// </summary>
    public static bool TryAddCondition(HttpRequestMessage request, string? version) =>
        version?.Split('\n') is [var urlHash, var header, var value]
        && urlHash == HashOf(request.RequestUri!)
        && request.Headers.TryAddWithoutValidation(header, value);

    /// <summary>A redirect signs the same file anew each time. The prefix sets aside what was cached still compressed.</summary>
    private static string HashOf(Uri url)
    {
        var parameters = url.Query.TrimStart('?').Split('&').Where(parameter => !Signing().IsMatch(parameter));
        return CacheFolder.NameOf($"decoded {url.GetLeftPart(UriPartial.Path)}?{string.Join('&', parameters)}");
    }

    // Those of S3, CloudFront, Google's storage, Azure's, and GitHub.
    [GeneratedRegex(
        "^(?:x-amz-[a-z-]+|x-goog-[a-z-]+|awsaccesskeyid|googleaccessid|expires|signature|policy|key-pair-id|sig|s[etprv]|spr|sk[a-z]+|jwt)=",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Signing();
}
