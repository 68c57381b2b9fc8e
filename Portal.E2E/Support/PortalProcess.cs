using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Portal.Testing;

namespace Portal.E2E.Support;

/// <summary>The real server, as a process of its own on a free loopback port, with a data folder of its own.</summary>
internal sealed partial class PortalProcess : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _output = new();
    private string[] _arguments;
    private Process? _process;
    private bool _stopped;

    private PortalProcess(string[] arguments) => _arguments = arguments;

    /// <summary>The checkout's root.</summary>
    public static string Repository { get; } = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../.."));

    /// <summary>The program under test. By default, the one that was built with these tests.</summary>
    public static string AssemblyPath { get; set; } =
        Path.Combine(
            Repository,
            "Portal/bin",
            Path.GetRelativePath(Path.Combine(AppContext.BaseDirectory, "../.."), AppContext.BaseDirectory),
            "Portal.dll"
        );

    /// <summary>Holds the data folder, and has room for a test's own files beside it.</summary>
    public TempFolder Temp { get; } = new();

    public string DataFolder
    {
        get => field ?? Temp.PathOf("data");
        set;
    }

    public Uri Url { get; private set; } = new("http://127.0.0.1:0");

    /// <summary>The link that the server printed.</summary>
    public string Link { get; private set; } = "";

    public string Token => File.ReadAllText(Path.Combine(DataFolder, "token"));

    /// <summary>A client that is signed in as the admin.</summary>
    public ApiClient Api { get; private set; } = null!;

    /// <summary>
    /// What starts the server, before its flags. By default, the program under test.
    /// </summary>
    public string[] Program { get; set; } = ["dotnet", .. Command().ArgumentList];

    public int ProcessId => _process!.Id;

    /// <summary>All that the server has printed.</summary>
    public string Output => string.Join('\n', _output);

    /// <summary>How to run the <c>portal</c> program under test.</summary>
    public static ProcessStartInfo Command(params string[] arguments) =>
        new("dotnet", [AssemblyPath, .. arguments]) { WorkingDirectory = "/" };

    /// <summary>
    /// A server that is not started yet, for a test that first has to fill its folder or change its program.
    /// </summary>
    public static PortalProcess Prepare(params string[] arguments) =>
        new(["--Portal:Jobs:KillGraceSeconds=1", .. arguments]);

    public static async Task<PortalProcess> StartAsync(params string[] arguments)
    {
        var server = Prepare(arguments);
        await server.StartAgainAsync();
        return server;
    }

    /// <summary>Starts it on the same folder and port as before.</summary>
    public async Task StartAgainAsync(params string[] moreArguments)
    {
        await KillAsync();
        _arguments = [.. _arguments, .. moreArguments];
        var start = new ProcessStartInfo(
            Program[0],
            [.. Program[1..], "--data", DataFolder, "--urls", Url.GetLeftPart(UriPartial.Authority), .. _arguments]
        )
        {
            WorkingDirectory = "/",
        };
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;

        var announced = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        void OnLine(object sender, DataReceivedEventArgs line)
        {
            if (line.Data is null)
                return;

            _output.Enqueue(line.Data);
            if (Announcement().Match(line.Data) is { Success: true } match)
                announced.TrySetResult(match.Groups[1].Value);
        }

        _process = Process.Start(start)!;
        _process.OutputDataReceived += OnLine;
        _process.ErrorDataReceived += OnLine;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        await Task.WhenAny(announced.Task, _process.WaitForExitAsync(), Task.Delay(Eventually.Timeout));
        if (!announced.Task.IsCompleted)
        {
            await KillAsync();
            throw new InvalidOperationException($"The server did not start:\n{Output}");
        }

        Link = await announced.Task;
        Url = new Uri(new Uri(Link), "/");
        Api?.Dispose();
        Api = new ApiClient(Url, File.Exists(Path.Combine(DataFolder, "token")) ? Token : null);
    }

    /// <summary>SIGKILL for the server alone, as in a crash. Its jobs run on.</summary>
    public async Task KillAsync()
    {
        if (_process is null)
            return;

        _process.Kill(entireProcessTree: false);
        await _process.WaitForExitAsync();
        _process.Dispose();
        _process = null;
    }

    public string PathOf(string jobId, string path = "") => Path.Combine(DataFolder, "jobs", jobId, path);

    /// <summary>Lets a job go on that waits at <see cref="ApiClient.Gate"/>.</summary>
    public void OpenGate(string jobId) => File.WriteAllText(PathOf(jobId, "gate"), "");

    /// <summary>
    /// Ends it for good. Jobs outlive their server by design, so those that are left are killed first.
    /// </summary>
    public async Task StopAsync()
    {
        if (_stopped || Api is null)
            return;

        _stopped = true;
        try
        {
            if (_process is null)
                await StartAgainAsync();

            await Api.KillAllAsync();
        }
        finally
        {
            await KillAsync();
            Api.Dispose();
        }
    }

    public async ValueTask DisposeAsync()
    {
        using (Temp)
            await StopAsync();
    }

    [GeneratedRegex(@"^(?:Sign in:|Open) (http\S+)")]
    private static partial Regex Announcement();
}
