namespace Portal.Testing;

internal sealed class PostgresServer : IDatabaseServer
{
    private const string Installed = "/usr/lib/postgresql";

    private readonly string _programs = Path.GetDirectoryName(
        Directory.Exists(Installed)
            ? Directory.GetFiles(Installed, "pg_ctl", SearchOption.AllDirectories).Max()
            : Requires.Program("pg_ctl")
    )!;

    private readonly TempFolder _temp = new();
    private readonly int _port = Ports.Reserve();
    private int _databases;

    public static async Task<PostgresServer> StartAsync()
    {
        var server = new PostgresServer();
        if (Environment.IsPrivilegedProcess)
            await Tool.RunAsync("chown", "postgres", server._temp.Path);

        await server.RunAsync(
            "initdb",
            "--auth=trust",
            "--username=portal",
            "--encoding=UTF8",
            "--no-sync",
            server._temp.PathOf("data")
        );
        await server.StartAgainAsync();
        return server;
    }

    public Task<string[]> CreateDatabaseAsync() => CreateDatabaseAsync("UTF8");

    public Task<string[]> CopyDatabaseAsync(string[] settings) =>
        CreateDatabaseAsync("UTF8", SharedDatabases.NameOf(settings));

    public async Task<string[]> CreateDatabaseAsync(string encoding, string template = "template0")
    {
        var name = $"test{Interlocked.Increment(ref _databases)}";
        await RunAsync(
            "createdb",
            "--host=127.0.0.1",
            $"--port={_port}",
            "--username=portal",
            $"--template={template}",
            $"--encoding={encoding}",
            name
        );
        return
        [
            "--Portal:Database:Provider=Postgres",
            $"--Portal:Database:ConnectionString=Host=127.0.0.1;Port={_port};Database={name};Username=portal",
        ];
    }

    public Task StartAgainAsync() =>
        RunAsync(
            "pg_ctl",
            "start",
            "--wait",
            $"--pgdata={_temp.PathOf("data")}",
            $"--log={_temp.PathOf("log")}",
            "-o",
            $"-h 127.0.0.1 -p {_port} -k {_temp.Path} -c max_connections=300 -c fsync=off"
        );

    public Task StopAsync() =>
        RunAsync("pg_ctl", "stop", "--wait", "--mode=immediate", $"--pgdata={_temp.PathOf("data")}");

    public async ValueTask DisposeAsync()
    {
        if (File.Exists(_temp.PathOf("data/postmaster.pid")))
            await StopAsync();

        _temp.Dispose();
    }

    // PostgreSQL refuses to run as root.
    private Task<string> RunAsync(string program, params string[] arguments) =>
        Tool.RunAsync([
            .. Environment.IsPrivilegedProcess
                ? ["setpriv", "--reuid=postgres", "--regid=postgres", "--init-groups"]
                : Array.Empty<string>(),
            Path.Combine(_programs, program),
            .. arguments,
        ]);
}
