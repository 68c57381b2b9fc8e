using System.Globalization;
using System.Text;

namespace Portal.Core.Masking;

/// <summary>The ways in which a secret may turn up in output: as it is, line by line, and as programs encode it.</summary>
internal static class SecretForms
{
    /// <summary>A shorter value is masked too, but it matches ordinary text, and the context then gives it away.</summary>
    public const int UsefulLength = 8;

    /// <summary>Shorter lines and encodings are left alone, or the brackets of a JSON key would vanish from all output.</summary>
    private const int MinPartLength = 4;

    /// <summary>What encoders leave as it is besides letters and digits: .NET and Go, Python, JavaScript, and Java.</summary>
    private static readonly string[] UrlSafeSets = ["-_.~", "-_.~/", "-_.~!*'()", "-_.*"];

    public static IEnumerable<string> WarningsAbout(string name, string value)
    {
        var length = value.Trim().Length;
        if (length < UsefulLength)
        {
            yield return $"`{name}` has only {Wording.Count(length, "character")}, too short to mask usefully: the same "
                + $"text is masked wherever a job prints it, which gives it away. Use {UsefulLength} or more.";
        }
    }

    public static IEnumerable<string> Of(string value)
    {
        var trimmed = value.Trim();
        var lines = trimmed.Split(['\r', '\n'], StringSplitOptions.TrimEntries);
        var encoded = new[] { value, trimmed }
            .Distinct()
            .SelectMany(text =>
                Base64Forms(text).Concat(UrlForms(text)).Concat(JsonForms(text)).Concat(ShellForms(text))
            );
        var parts = lines.Concat(encoded).Select(part => part.Trim()).Where(part => part.Length >= MinPartLength);
        return parts.Prepend(trimmed).Where(form => form.Length > 0).Distinct();
    }

    private static IEnumerable<string> Base64Forms(string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);

        // By itself, also with the line break that "echo" adds, and wrapped as base64 and openssl do.
        string[] whole = [Convert.ToBase64String(bytes), Convert.ToBase64String([.. bytes, (byte)'\n'])];
        var wrapped = whole
            .SelectMany(encoded => encoded.Chunk(76).Concat(encoded.Chunk(64)))
            .Select(line => new string(line));

        // Within a longer text, such as "user:password", it may start at any of the three bytes of a group.
        var unwrapped = whole.Concat(Enumerable.Range(0, 3).Select(offset => Base64Within(bytes, offset))).ToList();
        var urlSafe = unwrapped.Select(encoded => encoded.Replace('+', '-').Replace('/', '_'));
        return [.. unwrapped, .. urlSafe, .. wrapped];
    }

    /// <summary>The characters that depend on these bytes alone, and not on their neighbours.</summary>
    private static string Base64Within(byte[] bytes, int offset)
    {
        var encoded = Convert.ToBase64String([.. new byte[offset], .. bytes]);
        var first = ((offset * 8) + 5) / 6;
        var end = (offset + bytes.Length) * 8 / 6;
        return end > first ? encoded[first..end] : "";
    }

    private static IEnumerable<string> UrlForms(string text) =>
        from safe in UrlSafeSets
        from hex in (string[])["X2", "x2"]
        let encoded = PercentEncode(text, safe, hex)
        from form in (string[])[encoded, encoded.Replace("%20", "+", StringComparison.Ordinal)]
        select form;

    private static string PercentEncode(string text, string safe, string hex)
    {
        var encoded = new StringBuilder();
        foreach (var value in Encoding.UTF8.GetBytes(text))
        {
            if (char.IsAsciiLetterOrDigit((char)value) || safe.Contains((char)value))
                encoded.Append((char)value);
            else
                encoded.Append('%').Append(value.ToString(hex, CultureInfo.InvariantCulture));
        }

        return encoded.ToString();
    }

    /// <summary>As JavaScript and jq write it, then Python, PHP, Go and .NET.</summary>
    private static IEnumerable<string> JsonForms(string text)
    {
        var ascii = JsonEscape(text, "x4", character => character > '~');
        return
        [
            JsonEscape(text, "x4", _ => false),
            ascii,
            ascii.Replace("/", @"\/", StringComparison.Ordinal),
            JsonEscape(text, "x4", "<>&".Contains),
            JsonEscape(text, "X4", character => character > '~' || "\"'+<>&`".Contains(character)),
        ];
    }

    private static string JsonEscape(string text, string hex, Func<char, bool> needsCode)
    {
        var escaped = new StringBuilder();
        foreach (var character in text)
        {
            var shortForm = "\"\\\b\f\n\r\t".IndexOf(character);
            if (needsCode(character) || (character < ' ' && shortForm < 0))
                escaped.Append(@"\u").Append(((int)character).ToString(hex, CultureInfo.InvariantCulture));
            else if (shortForm >= 0)
                escaped.Append('\\').Append("\"\\bfnrt"[shortForm]);
            else
                escaped.Append(character);
        }

        return escaped.ToString();
    }

    /// <summary>As <c>set -x</c> and <c>export -p</c> print it.</summary>
    private static IEnumerable<string> ShellForms(string text) =>
        [
            text.Replace("'", @"'\''", StringComparison.Ordinal),
            string.Concat(text.Select(character => "\"\\$`".Contains(character) ? $@"\{character}" : $"{character}")),
        ];
}
