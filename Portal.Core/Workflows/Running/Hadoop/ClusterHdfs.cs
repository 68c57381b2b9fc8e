using System.Collections.Concurrent;

namespace Portal.Core.Workflows.Running.Hadoop;

/// <summary>HDFS through the site's own <c>hadoop fs</c>. Each call starts a JVM, so there are few.</summary>
internal sealed class ClusterHdfs(string hadoop, string jobId, Programs programs, RunLayout layout, RunLog log) : Hdfs
{
    private const string Remedy = "Ask an admin to check HDFS, and then run the workflow again.";

    private readonly string _workspace = programs.Setting("PORTAL_HDFS_WORKSPACE")?.TrimEnd('/')
        ?? $"hdfs:///user/{UserName(programs)}/portal";

    private readonly HashSet<string> _folders = [];

    public override string Root => $"{_workspace}/{jobId}";

    public override string Apps => $"{_workspace}/apps";

    public override bool Holds(string path) =>
        path.StartsWith("hdfs://", StringComparison.Ordinal)
        || path.StartsWith($"{_workspace}/", StringComparison.Ordinal);

    public override bool Exists(string path) => Ls(path) is not null;

    public override IEnumerable<string>? List(string folder)
    {
        if (Uploaded(folder) is { } local)
            return FileNamesIn(local);

        var paths = Ls(folder);
        var isFile =
            paths is [var only]
            && only.EndsWith(string.Join('/', folder.Split('/').TakeLast(2)), StringComparison.Ordinal);
        return isFile ? null : paths?.Select(path => Path.GetFileName(path));
    }

    public override string? Fetch(string path)
    {
        if (Uploaded(path) is { } local)
            return local;
        if (!Exists(path))
            return null;

        // Into a folder, since a glob may bring several.
        var folder = layout.NewScratchFolder();
        RequireIn(folder, "-get", path, ".");
        return Directory.GetFileSystemEntries(folder) switch
        {
            [] => throw new WorkflowException($"`hadoop fs -get` brought nothing from `{path}`. {Remedy}"),
            [var only] => only,
            _ => folder,
        };
    }

    public override void Put(string local, string target)
    {
        var parent = ParentOf(target);
        if (_folders.Add(parent))
            Require("-mkdir", "-p", parent);

        var folder = layout.NewScratchFolder();
        File.CreateSymbolicLink(Path.Combine(folder, "source"), local);
        RequireIn(folder, "-put", "source", target);
    }

    public override void PutShared(string local, string target)
    {
        var parent = ParentOf(target);
        var staging = $"{parent}/_import-{jobId}";
        var copy = $"{staging}/{Path.GetFileName(target.TrimEnd('/'))}";
        try
        {
            Put(local, copy);

            // A move to the parent fails if another run was quicker. A move to the target would go inside that.
            var move = Fs(log, "-mv", copy, parent);
            if (move.Code != 0 && !Exists(target))
                throw move.Failure();
        }
        finally
        {
            Fs(log, "-rm", "-r", "-f", staging);
        }
    }

    public override void CleanUp(IReadOnlyList<string> temporary)
    {
        if (_folders.Count > 0 || temporary.Count > 0)
            Require(["-rm", "-r", "-f", Inputs, Temp, .. temporary]);
    }

    // Uploads are on this machine already, and their names would be read as globs.
    private string? Uploaded(string path) =>
        path.StartsWith($"{Inputs}/", StringComparison.Ordinal)
        && layout.InputFolder(path[(Inputs.Length + 1)..]) is var local
        && Path.Exists(local)
            ? local
            : null;

    private static string UserName(Programs programs) =>
        programs.Setting("HADOOP_USER_NAME") ?? programs.Setting("USER") ?? Environment.UserName;

    private static string ParentOf(string path) => path[..path.TrimEnd('/').LastIndexOf('/')];

    /// <summary>
    /// The paths in a folder, or a file's own. Null only if Hadoop says that the path is not there: its exit code is 1
    /// then, but also when it cannot reach the name node.
    /// </summary>
    private List<string>? Ls(string path)
    {
        path = path.TrimEnd('/');

        // Logged only on a failure: an output that is not written yet would read as an error.
        var result = Fs(new RunLog(Stream.Null), "-ls", "-C", path);
        if (result.Code == 0)
        {
            // A site's start-up script may print lines of its own.
            var start = $"{path.Split('/')[0]}/";
            return [.. result.Lines.Where(line => line.StartsWith(start, StringComparison.Ordinal))];
        }

        var missing = $"/{Path.GetFileName(path)}': No such file or directory";
        if (result.Errors.Any(line => line.EndsWith(missing, StringComparison.Ordinal)))
            return null;

        log.Say(string.Join('\n', result.Errors));
        throw result.Failure();
    }

    private void Require(params string[] arguments) => RequireIn(layout.Job, arguments);

    /// <summary>Hadoop's versions disagree on how a local path with a space or a colon is written, so it is given only plain names.</summary>
    private void RequireIn(string folder, params string[] arguments)
    {
        if (FsIn(folder, log, arguments) is { Code: not 0 } result)
            throw result.Failure();
    }

    private FsResult Fs(RunLog errorLog, params string[] arguments) => FsIn(layout.Job, errorLog, arguments);

    private FsResult FsIn(string folder, RunLog errorLog, string[] arguments)
    {
        var errors = new ConcurrentQueue<string>();
        var launch = new Launch([hadoop, "fs", .. arguments], folder, programs.Environment);
        using var child = new ChildProcess(launch, errorLog, errors.Enqueue, piped: true);
        child.Input.Dispose();
        using var reader = new StreamReader(child.Output);
        var lines = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var code = child.Wait(CancellationToken.None);
        return new FsResult(arguments, code, lines, [.. errors]);
    }

    private sealed record FsResult(string[] Arguments, int Code, string[] Lines, string[] Errors)
    {
        private const int MaxReasonLength = 500;

        public WorkflowException Failure()
        {
            // Hadoop puts the command's name before its reason, which stands among warnings and stack traces.
            var prefix = $"{Arguments[0].TrimStart('-')}: ";
            var reason = Errors.FirstOrDefault(line => line.StartsWith(prefix, StringComparison.Ordinal))
                ?? Errors.LastOrDefault(line => line is [not ('\t' or ' '), ..])
                ?? "no reason given";
            return new WorkflowException(
                $"`hadoop fs {string.Join(' ', Arguments)}` ended with exit code {Code} "
                    + $"({RunReportWriter.Shorten(reason, MaxReasonLength)}). {Remedy}"
            );
        }
    }
}
