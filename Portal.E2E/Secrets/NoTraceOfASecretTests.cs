using System.IO.Compression;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Secrets;

public sealed class NoTraceOfASecretTests
{
    [Fact]
    public async Task A_secret_that_a_job_prints_across_a_crash_is_in_no_file_database_archive_or_command_line()
    {
        var secret = $"pw-{Guid.NewGuid():N}";
        await using var server = await PortalProcess.StartAsync();
        var set = await new CommandLine(server).RunInShellAsync(
            $"""cat "{server.Temp.Write("value", $"{secret}\n")}" | "$@" """,
            "secret",
            "set",
            "DB"
        );
        Assert.Equal(0, set.ExitCode);

        // The server dies between the two halves of the value.
        var request = ApiClient.BashWith(
            new { secrets = (string[])["DB"] },
            $$"""printf 'a %s' "${DB:0:9}"; {{ApiClient.Gate}}; rm gate; echo "${DB:9}"; base64 <<<"$DB" >&2; env; {{ApiClient.Gate}}"""
        );
        request["setupFile"] = server.Temp.Write("setup.sh", """set -x; export URL="https://me:$DB@example.org/" """);
        var id = await server.Api.SubmitAsync(request);
        string Stdout() =>
            File.Exists(server.PathOf(id, "stdout")) ? File.ReadAllText(server.PathOf(id, "stdout")) : "";
        await Eventually.True(() => Stdout() == "a ");
        await server.KillAsync();
        server.OpenGate(id);
        await Eventually.True(() => Stdout().Contains("\nDB=***\n", StringComparison.Ordinal));
        await server.StartAgainAsync();

        Assert.Empty(SecretHunt.InCommandLines(secret));
        Assert.Empty(SecretHunt.InFiles(server.DataFolder, secret));
        server.OpenGate(id);
        Assert.Equal("SUCCEEDED", await server.Api.EndOfAsync(id));
        Assert.StartsWith("a ***\n", await server.Api.OutputAsync(id));

        var archive = new Uri(
            (string)(await server.Api.GetJsonAsync($"api/v3/jobs/{id}"))["archiveLocation"]!
        ).LocalPath;
        await Eventually.True(() => File.Exists(archive));
        await server.KillAsync();
        var unpacked = Unpack(archive);
        Assert.True(SecretHunt.Holds(unpacked, "URL=https://me:***@example.org/"));
        Assert.False(SecretHunt.Holds(unpacked, secret));
        Assert.Empty(SecretHunt.InFiles(server.DataFolder, secret));
        Assert.DoesNotContain(secret, server.Output);

        // The same search does find what the database and the files are known to hold.
        Assert.Contains(SecretHunt.InFiles(server.DataFolder, "${DB:0:9}"), file =>
            file.Contains(".db", StringComparison.Ordinal)
        );
        Assert.NotEmpty(SecretHunt.InCommandLines("Portal.E2E"));
    }

    private static byte[] Unpack(string archive)
    {
        using var tar = new MemoryStream();
        using (var gzip = new GZipStream(File.OpenRead(archive), CompressionMode.Decompress))
            gzip.CopyTo(tar);

        return tar.ToArray();
    }
}
