using System.Globalization;
using Portal.Testing;

namespace Portal.Tests.Files;

public sealed class HdfsSourceTests : IDisposable
{
    /// <summary>Stands in for Hadoop: it records its arguments, and serves the folder <c>hdfs</c> beside it.</summary>
    private const string Hadoop = """
        #!/usr/bin/env bash
        target=$PWD
        cd "$(dirname "$0")"
        echo "$*" >>calls
        echo 'WARN util.NativeCodeLoader: Unable to load native-hadoop library' >&2
        [[ $2 == -stat ]] && uri=$4 || uri=$3
        case $uri in
          */down) echo "${2#-}: Call to namenode failed: Connection refused" >&2; exit 1 ;;
          */stuck) sleep 300 & echo $! >pid; wait ;;
        esac
        paths=(hdfs/${uri#hdfs://namenode/})
        [[ -e $paths ]] || { echo "${2#-}: \`$uri': No such file or directory" >&2; exit 1; }
        if [[ $2 == -stat ]]; then stat -c '%F %.3Y %s' "$paths"; else cp -r "${paths[@]}" "$target/$4"; fi
        """;

    private readonly TestFetcher _files = new("Hadoop={temp}/hadoop", "Retries=1");

    public HdfsSourceTests()
    {
        // Copied by another process: a file that this one had open for writing while a test forked could not be run.
        using var install = System.Diagnostics.Process.Start(
            "install",
            [_files.Temp.Write("hadoop.sh", Hadoop), _files.Temp.PathOf("hadoop")]
        );
        install.WaitForExit();
        foreach (var name in (string[])["a.jar", "b.jar", "sub/c.txt"])
            _files.Temp.Write($"hdfs/lib/{name}", Path.GetFileName(name)[..1]);
    }

    private string[] Calls => File.ReadAllLines(_files.Temp.PathOf("calls"));

    [Theory]
    [InlineData("lib/a.jar", "a.jar=a")]
    [InlineData("lib", "lib/a.jar=a lib/b.jar=b lib/sub/c.txt=c")]
    [InlineData("lib/", "a.jar=a b.jar=b sub/c.txt=c")]
    [InlineData("lib/*.jar", "a.jar=a b.jar=b")]
    public async Task A_file_a_folder_or_a_pattern_is_fetched_by_one_get(string path, string files)
    {
        Assert.Equal(files, await _files.FetchAsync($"hdfs://namenode/{path}"));
        Assert.Single(Calls, call => call == $"fs -get hdfs://namenode/{path} .");
        Assert.Empty(Directory.GetFileSystemEntries(_files.Temp.PathOf("data/scratch")));
    }

    [Fact]
    public async Task A_file_is_fetched_again_only_when_it_has_changed()
    {
        const string Uri = "hdfs://namenode/lib/a.jar";
        await _files.FetchAsync(Uri);
        Assert.Equal(("a.jar=a", 1), (await _files.FetchAsync(Uri), _files.Cache.Misses));

        File.SetLastWriteTimeUtc(_files.Temp.Write("hdfs/lib/a.jar", "A"), DateTime.UnixEpoch);

        Assert.Equal("a.jar=A", await _files.FetchAsync(Uri));
    }

    [Theory]
    [InlineData("absent", "No such file or directory", 1)]
    [InlineData("down", "Connection refused. Portal tried 2 times", 2)]
    public async Task Hadoops_own_words_are_shown_and_only_a_passing_fault_is_tried_again(
        string path,
        string cause,
        int calls
    )
    {
        Assert.Contains(cause, await _files.RefusalAsync($"hdfs://namenode/{path}"), StringComparison.Ordinal);
        Assert.Equal(calls, Calls.Length);
    }

    [Fact]
    public async Task Stopping_the_fetch_ends_hadoop()
    {
        using var kill = new CancellationTokenSource();
        var fetch = _files.FetchAsync("hdfs://namenode/stuck", cancellation: kill.Token);
        var pid = _files.Temp.PathOf("pid");
        await Eventually.True(() => File.Exists(pid) && File.ReadAllText(pid).EndsWith('\n'));

        await kill.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => fetch);
        await Eventually.True(() => !Processes.IsAlive(int.Parse(File.ReadAllText(pid), CultureInfo.InvariantCulture)));
    }

    [Fact]
    public async Task A_server_without_hadoop_says_so()
    {
        _files.Restart("Hadoop={temp}/absent");

        Assert.Contains(
            "Portal:Files:Hadoop",
            await _files.RefusalAsync("hdfs://namenode/lib"),
            StringComparison.Ordinal
        );
    }

    public void Dispose() => _files.Dispose();
}
