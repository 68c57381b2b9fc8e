using System.Buffers.Text;
using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json;
using Portal.Core.Masking;
using Portal.Testing;

namespace Portal.Tests.Masking;

public sealed class SecretMaskerTests
{
    private const string Awkward = "p@ss w/örd+\"<it's>\"\\$1?~~~";

    [Fact]
    public void A_secret_is_masked_wherever_the_writes_are_cut()
    {
        var random = new Random(20261225);
        for (var round = 0; round < 60; round++)
        {
            // Few letters, so that secrets overlap each other, repeat themselves, and nearly occur by chance.
            var secrets = Enumerable
                .Range(0, random.Next(1, 4))
                .Select(_ => Letters(random, random.Next(1, 24)))
                .ToArray();
            var pieces = Enumerable.Range(0, 6).Select(_ => random.GetItems(secrets, 1)[0]);
            var text = string.Concat(
                pieces.Select(secret =>
                    random.Next(3) switch
                    {
                        0 => secret,
                        1 => secret[..random.Next(secret.Length)],
                        _ => Letters(random, random.Next(40)),
                    }
                )
            );
            var bytes = Encoding.UTF8.GetBytes(text);
            var patterns = new SecretPatterns(secrets);
            var expected = MaskNaively(text, secrets);

            for (var cut = 0; cut <= bytes.Length; cut++)
                Assert.Equal(expected, Mask(patterns, bytes[..cut], bytes[cut..]));

            Assert.Equal(expected, Mask(patterns, [.. bytes.Chunk(1)]));
            Assert.Equal(expected, Mask(patterns, [.. bytes.Chunk(random.Next(2, 9))]));
            Assert.DoesNotContain(secrets, expected.Contains);
        }
    }

    [Fact]
    public void Each_encoding_is_masked_wherever_the_writes_are_cut()
    {
        var bytes = Encoding.UTF8.GetBytes(Awkward);
        var patterns = new SecretPatterns([Awkward]);
        string[] forms =
        [
            Awkward,
            Convert.ToBase64String(bytes),
            Base64Url.EncodeToString(bytes),
            Uri.EscapeDataString(Awkward),
            WebUtility.UrlEncode(Awkward).Replace("%7E", "~", StringComparison.Ordinal),
            JsonSerializer.Serialize(Awkward)[1..^1].Replace(@"\""", @"\u0022", StringComparison.Ordinal),
        ];

        foreach (var line in forms.Select(form => Encoding.UTF8.GetBytes($"before [{form}] after\n")))
        {
            for (var cut = 0; cut <= line.Length; cut++)
                Assert.Equal("before [***] after\n", Mask(patterns, line[..cut], line[cut..]));
        }
    }

    [Theory]
    [InlineData("""node -e 'console.log(encodeURIComponent(process.env.S))'""", "***")]
    [InlineData("""node -e 'console.log(new URLSearchParams({ s: process.env.S }).toString())'""", "s=***")]
    [InlineData("""node -e 'console.log(JSON.stringify({ s: process.env.S }))'""", """{"s":"***"}""")]
    [InlineData("""echo "$S" | base64""", "***")]
    [InlineData("""printf %s "$S" | base64""", "***")]
    [InlineData("""(set -x; : "$S") 2>&1""", "+ : '***'")]
    [InlineData("declare -p S", "declare -x S=\"***\"")]
    public async Task What_real_programs_make_of_a_secret_is_masked(string script, string expected) =>
        Assert.Equal(
            $"{expected}\n",
            SecretMasker.MaskText(new SecretPatterns([Awkward]), await PrintAsync(script, Awkward))
        );

    [Theory]
    [InlineData("a:")]
    [InlineData("ab:")]
    [InlineData("abc:")]
    public void A_secret_inside_a_longer_base64_text_keeps_at_most_its_edges(string user)
    {
        var header = Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user}{Awkward}!"));

        Assert.Matches(@"^\w{3,6}\*\*\*[\w+/]{2,3}=*$", SecretMasker.MaskText(new SecretPatterns([Awkward]), header));
    }

    [Fact]
    public async Task A_long_secret_is_masked_line_by_line_and_when_base64_wraps_it_and_line_numbers_stay()
    {
        var key =
            $"{{\n  \"id\": \"service-account-7\",\n  \"key\": \"{new string('k', 40)}-{new string('z', 40)}\"\n}}\n";
        var patterns = new SecretPatterns([key]);

        Assert.Equal("***\n***\n***\n***\n", SecretMasker.MaskText(patterns, key));
        Assert.Equal("> ***\n{ }\n", SecretMasker.MaskText(patterns, "> \"id\": \"service-account-7\",\n{ }\n"));
        Assert.Equal(
            "***\n***\n***\n",
            SecretMasker.MaskText(patterns, await PrintAsync("""printf %s "$S" | base64""", key))
        );
    }

    [Fact]
    public void Only_what_may_start_a_secret_is_held_back_and_the_end_releases_it()
    {
        var masker = new SecretMasker(new SecretPatterns(["hunter2-hunter2"]));
        string Write(string text, bool isFinal = false) =>
            Encoding.UTF8.GetString(masker.Process(Encoding.UTF8.GetBytes(text), isFinal));

        Assert.Equal("Progress: 40%\r", Write("Progress: 40%\r"));
        Assert.Equal("the ", Write("the hunt"));
        Assert.Equal("hunt is on: ", Write(" is on: hunter2"));
        Assert.Equal("hunter2", Write("", isFinal: true));
    }

    [Fact]
    public void Bytes_that_are_not_text_pass_unchanged()
    {
        var bytes = new byte[1 << 20];
        new Random(1).NextBytes(bytes);

        Assert.True(new SecretMasker(new SecretPatterns([Awkward])).Process(bytes, isFinal: true).SequenceEqual(bytes));
    }

    private static string Letters(Random random, int length) => new(random.GetItems("abé".AsSpan(), length));

    private static string Mask(SecretPatterns patterns, params byte[][] writes)
    {
        var masker = new SecretMasker(patterns);
        var output = new List<byte>();
        foreach (var write in writes)
            output.AddRange(masker.Process(write));

        output.AddRange(masker.Process([], isFinal: true));
        return Encoding.UTF8.GetString([.. output]);
    }

    /// <summary>One mask for each run of occurrences that overlap. The texts here hold no encoded form.</summary>
    private static string MaskNaively(string text, string[] secrets)
    {
        var output = new StringBuilder();
        var coveredUntil = 0;
        for (var at = 0; at < text.Length; at++)
        {
            var length = secrets.Max(secret => text.AsSpan(at).StartsWith(secret) ? secret.Length : 0);
            if (at >= coveredUntil)
                output.Append(length > 0 ? "***" : text[at]);

            coveredUntil = Math.Max(coveredUntil, at + length);
        }

        return output.ToString();
    }

    private static async Task<string> PrintAsync(string script, string secret)
    {
        var start = new ProcessStartInfo("bash", ["-c", script])
        {
            Environment = { ["S"] = secret, ["LC_ALL"] = "C.UTF-8" },
        };
        return (await Processes.RunAsync(start)).Output;
    }
}
