using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Portal.Testing;

/// <summary>It has the server's defaults, which ignore case and take Latin-1, and Portal's account has only its own databases.</summary>
internal sealed partial class MariaDbServer : IDatabaseServer
{
    private readonly string _server = Requires.Program("mariadbd");
    private readonly TempFolder _temp = new();
    private readonly int _port = Ports.Reserve();
    private Process? _process;
    private int _databases;

    // Commits outlive a kill of the server, but wait for no disk.
    private string[] Options =>
        [
            "--no-defaults",
            $"--user={Environment.UserName}",
            $"--datadir={_temp.PathOf("data")}",
            $"--tmpdir={_temp.Path}",
            "--innodb-flush-log-at-trx-commit=2",
            "--innodb-flush-method=nosync",
            "--innodb-file-per-table=0",
            "--innodb-stats-persistent=0",
            "--debug-no-sync",
        ];

    public static async Task<MariaDbServer> StartAsync()
    {
        var server = new MariaDbServer();
        await Tool.RunAsync([
            Requires.Program("mariadb-install-db"),
            .. server.Options,
            "--auth-root-authentication-method=normal",
            "--skip-test-db",
            "--skip-name-resolve",
        ]);
        await server.StartAgainAsync();
        await server.RunAsync("CREATE USER portal IDENTIFIED BY 'a password'; GRANT ALL ON `portal%`.* TO portal");
        return server;
    }

    public async Task<string[]> CreateDatabaseAsync()
    {
        var name = $"portal{Interlocked.Increment(ref _databases)}";
        await RunAsync($"CREATE DATABASE {name}");
        return
        [
            "--Portal:Database:Provider=MySql",
            $"--Portal:Database:ConnectionString=Server=127.0.0.1;Port={_port};Database={name};User=portal;Password=a password;SslMode=None",
        ];
    }

    /// <summary>Without the triggers, which Portal adds when it starts.</summary>
    public async Task<string[]> CopyDatabaseAsync(string[] settings)
    {
        var (original, copy) = (SharedDatabases.NameOf(settings), await CreateDatabaseAsync());
        var tables = (await RunAsync($"SHOW TABLES FROM {original}")).Split(
            '\n',
            StringSplitOptions.RemoveEmptyEntries
        );
        var definitions = await RunAsync(
            string.Concat(tables.Select(table => $"SHOW CREATE TABLE {original}.{table};"))
        );
        await RunAsync(
            $"""
            USE {SharedDatabases.NameOf(copy)}; ALTER DATABASE COLLATE utf8mb4_nopad_bin; SET foreign_key_checks = 0;
            {TableName().Replace(definitions, ";")};
            {string.Concat(tables.Select(table => $"INSERT INTO {table} SELECT * FROM {original}.{table};"))}
            """
        );
        return copy;
    }

    public async Task StartAgainAsync()
    {
        var log = _temp.PathOf("server.log");
        File.Delete(log);
        _process = Process.Start(
            new ProcessStartInfo(
                _server,
                [
                    .. Options,
                    "--bind-address=127.0.0.1",
                    $"--port={_port}",
                    $"--socket={_temp.PathOf("socket")}",
                    $"--log-error={log}",
                    "--skip-name-resolve",
                    "--max-connections=300",
                ]
            )
            {
                RedirectStandardError = true,
            }
        );
        await Eventually.True(() =>
            _process!.HasExited
                ? throw new InvalidOperationException(File.ReadAllText(log))
                : File.Exists(log) && File.ReadAllText(log).Contains("ready for connections", StringComparison.Ordinal)
        );
    }

    public async Task StopAsync()
    {
        if (_process is null)
            return;

        _process.Kill();
        await _process.WaitForExitAsync();
        _process.Dispose();
        _process = null;
    }

    /// <summary>As the server's admin.</summary>
    public Task<string> RunAsync(string sql) =>
        Tool.RunAsync(
            Requires.Program("mariadb"),
            "--no-defaults",
            $"--socket={_temp.PathOf("socket")}",
            "--user=root",
            "--batch",
            "--raw",
            "--skip-column-names",
            $"--execute={sql}"
        );

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _temp.Dispose();
    }

    [GeneratedRegex(@"^\w+\t", RegexOptions.Multiline)]
    private static partial Regex TableName();
}
