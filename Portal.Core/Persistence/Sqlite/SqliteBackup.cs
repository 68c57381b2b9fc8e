using Microsoft.Data.Sqlite;
using Portal.Core.Linux;

namespace Portal.Core.Persistence.Sqlite;

/// <summary>Copies a database as it is at one moment, while its server goes on writing.</summary>
internal static class SqliteBackup
{
    public static void RequireNew(string target)
    {
        if (Path.Exists(target))
            throw new PortalException(Refusal.Conflict, $"{target} exists already: name a new file.");
    }

    public static async Task WriteAsync(
        string dataFolder,
        DatabaseOptions options,
        string target,
        CancellationToken cancellation
    )
    {
        if (options.Provider != DatabaseProvider.Sqlite)
        {
            throw new PortalException(
                Refusal.Invalid,
                "This copies a SQLite database. Back up PostgreSQL with `pg_dump`, and MySQL with `mysqldump`."
            );
        }

        var source = SqliteEngine.ConnectionOf(dataFolder, options.ConnectionString);
        if (!File.Exists(source.DataSource))
        {
            throw new PortalException(
                Refusal.NotFound,
                $"There is no database at {source.DataSource}. Name the server's data folder with --data."
            );
        }

        RequireNew(target);
        source.Mode = SqliteOpenMode.ReadOnly;
        source.Pooling = false;

        // Write to a temporary name, so that an interrupted backup is never mistaken for a complete one.
        var partial = $"{target}.{Guid.NewGuid():N}.partial";
        try
        {
            await new FileStream(partial, DataFolder.PrivateFile(FileMode.CreateNew)).DisposeAsync();
            await using (var connection = new SqliteConnection(source.ConnectionString))
            {
                await connection.OpenAsync(cancellation);
                await using var copy = new SqliteCommand("VACUUM INTO $file", connection) { CommandTimeout = 0 };
                copy.Parameters.AddWithValue("$file", partial);
                await copy.ExecuteNonQueryAsync(cancellation);
            }

            using (var written = File.OpenHandle(partial))
                _ = Libc.Sync(written);

            File.Move(partial, target);
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            throw new PortalException(
                Refusal.Unavailable,
                $"Cannot copy {source.DataSource} to {target}: {error.Message} "
                    + "Check the folder, its permissions and the free disk space."
            );
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }
}
