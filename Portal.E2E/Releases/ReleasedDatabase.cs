using System.Data.Common;
using System.IO.Compression;
using Microsoft.Data.Sqlite;
using Portal.Testing;

namespace Portal.E2E.Releases;

/// <summary>
/// A release's database, restored with its paths moved to the test's folder. Only the release's own tables are named
/// here, before today's server migrates them.
/// </summary>
internal sealed class ReleasedDatabase
{
    private readonly Func<string, Task> _executeAsync;

    private ReleasedDatabase(string[] settings, Func<string, Task> executeAsync)
    {
        Settings = settings;
        _executeAsync = executeAsync;
    }

    /// <summary>Point a server at this database.</summary>
    public string[] Settings { get; }

    /// <param name="root">Where the recording's files are unpacked.</param>
    public static Task<ReleasedDatabase> RestoreAsync(Recording recording, TempFolder root) =>
        File.Exists(recording.PostgresDump) ? RestorePostgresAsync(recording, root) : RestoreSqliteAsync(root);

    public Task SetProcessIdAsync(string job, int processId) =>
        _executeAsync($"""UPDATE "Jobs" SET "ProcessId" = {processId} WHERE "Id" = '{job}'""");

    /// <summary>By whole days, so that each of the dashboard's tallies still starts on a step.</summary>
    public Task MoveJobsInTimeAsync(int days)
    {
        var milliseconds = (long)TimeSpan.FromDays(days).TotalMilliseconds;
        string Move(params string[] columns) =>
            string.Join(", ", columns.Select(column => $"\"{column}\" = \"{column}\" + {milliseconds}"));

        return _executeAsync(
            $"""
            UPDATE "Jobs" SET {Move("Created", "Updated", "Started", "Finished")};
            UPDATE "Jobs" SET {Move("ArchiveDue", "MailDue", "WebhookDue")};
            UPDATE "JobHistory" SET {Move("At")};
            UPDATE "JobTerms" SET {Move("Created")};
            UPDATE "JobTallies" SET {Move("Step")};
            """
        );
    }

    private static async Task<ReleasedDatabase> RestorePostgresAsync(Recording recording, TempFolder root)
    {
        var psql = Requires.Program("psql");
        var settings = await SharedDatabases.CreateAsync(SharedDatabases.Postgres);
        var connection = new DbConnectionStringBuilder { ConnectionString = settings[^1].Split('=', 2)[1] };
        var url =
            $"postgresql://{connection["Username"]}@{connection["Host"]}:{connection["Port"]}/{connection["Database"]}";
        Task ExecuteAsync(string sql) =>
            Tool.RunAsync(psql, "--no-psqlrc", "--set=ON_ERROR_STOP=1", "--file", root.Write("script.sql", sql), url);

        using var reader = new StreamReader(
            new GZipStream(File.OpenRead(recording.PostgresDump), CompressionMode.Decompress)
        );
        var dump = await reader.ReadToEndAsync();
        await ExecuteAsync(dump.Replace(Recording.Root, root.Path, StringComparison.Ordinal));
        return new ReleasedDatabase(settings, ExecuteAsync);
    }

    private static async Task<ReleasedDatabase> RestoreSqliteAsync(TempFolder root)
    {
        async Task<object?> QueryAsync(string sql)
        {
            await using var connection = new SqliteConnection(
                $"Data Source={root.PathOf("data/portal.db")};Mode=ReadWrite;Pooling=False"
            );
            await connection.OpenAsync();
            await using var command = new SqliteCommand(sql, connection);
            return await command.ExecuteScalarAsync();
        }

        // This query writes one UPDATE for each column of text.
        var updates = await QueryAsync(
            $"""
            SELECT group_concat(printf(
                'UPDATE "%w" SET "%w" = replace("%w", %Q, %Q) WHERE instr("%w", %Q);',
                t.name, c.name, c.name, '{Recording.Root}', '{root.Path}', c.name, '{Recording.Root}'), '')
            FROM sqlite_schema t, pragma_table_info(t.name) c
            WHERE t.type = 'table' AND c.type = 'TEXT'
            """
        );
        await QueryAsync((string)updates!);
        return new ReleasedDatabase([], QueryAsync);
    }
}
