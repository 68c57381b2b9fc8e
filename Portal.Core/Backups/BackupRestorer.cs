using Portal.Core.Files;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Linux;
using Portal.Core.Persistence;
using Portal.Core.Persistence.Sqlite;
using Portal.Core.Recovery;

namespace Portal.Core.Backups;

/// <summary>
/// Puts a backup into a data folder. It changes nothing before the whole backup is checked, and deletes nothing. The
/// server's next start does the rest.
/// </summary>
internal static class BackupRestorer
{
    /// <returns>The folders into which it moved what was in the way.</returns>
    public static async Task<IReadOnlyCollection<string>> RestoreAsync(
        string backup,
        string dataFolder,
        DatabaseOptions options,
        bool replace,
        CancellationToken cancellation
    )
    {
        if (options.Provider != DatabaseProvider.Sqlite)
        {
            throw new PortalException(
                Refusal.Invalid,
                "This restores SQLite. Restore PostgreSQL with `pg_restore`, and MySQL with `mysql`."
            );
        }
        if (!File.Exists(backup))
            throw new PortalException(Refusal.NotFound, $"There is no file {backup}. Name one from `portal backup`.");

        using var data = DataFolder.Open(dataFolder);
        var database = Path.GetFullPath(SqliteEngine.ConnectionOf(data.Path, options.ConnectionString).DataSource);
        RequireReplaceable(database, data, replace);

        const string Scratch = "restore-scratch";
        FolderTree.Delete(data.Path, Scratch);
        try
        {
            var unpacked = data.PrivateFolder(Scratch);
            await BackupUnpacker.UnpackAsync(backup, unpacked, cancellation);
            Sync(data.Path);
            return Install(unpacked, database, data);
        }
        catch (InvalidDataException error)
        {
            throw new PortalException(
                Refusal.Invalid,
                $"{backup} is not a whole backup. {error.Message} Nothing was restored: use another backup."
            );
        }
        finally
        {
            FolderTree.Delete(data.Path, Scratch);
        }
    }

    private static void RequireReplaceable(string database, DataFolder data, bool replace)
    {
        if (!File.Exists(database))
            return;

        // The data folder's lock says nothing about a server that has another data folder.
        if (!Paths.IsWithin(database, data.Path) || new FileInfo(database).LinkTarget is not null)
        {
            throw new PortalException(
                Refusal.Conflict,
                $"The database {database} lies outside the data folder, so another server may be using it. "
                    + $"Move it away, or name another in {DatabaseOptions.Section}:ConnectionString."
            );
        }

        if (!replace)
        {
            throw new PortalException(
                Refusal.Conflict,
                $"{data.Path} has a database already. Add --replace to set it aside, or name a new folder with --data."
            );
        }
    }

    private static IReadOnlyCollection<string> Install(string unpacked, string database, DataFolder data)
    {
        var setAside = new SetAside(data, DateTimeOffset.UtcNow);
        var attachments = Path.Combine(unpacked, AttachmentStore.FolderName);
        data.PrivateFolder(AttachmentStore.FolderName);
        Directory.CreateDirectory(attachments);
        foreach (var file in Directory.GetFiles(attachments, "*", SearchOption.AllDirectories))
            RestoredFiles.PutBack(file, data.PathOf(Path.GetRelativePath(unpacked, file)), setAside);

        // SQLite would apply an old write-ahead log to the new database.
        string[] inTheWay = [.. SqliteEngine.FilesOf(database), data.PathOf(RestoredFiles.Name)];
        foreach (var path in inTheWay.Where(Path.Exists))
            setAside.Move(path);

        var archives = Directory.CreateDirectory(Path.Combine(unpacked, ArchiveLocations.DefaultFolder));
        archives.MoveTo(Path.Combine(data.PrivateFolder(RestoredFiles.Name), ArchiveLocations.DefaultFolder));

        var restored = Path.Combine(unpacked, SqliteEngine.FileName);
        File.SetUnixFileMode(restored, DataFolder.OwnerOnlyFile);
        File.Move(restored, database);
        Sync(Path.GetDirectoryName(database)!);
        return setAside.Folders;
    }

    private static void Sync(string path)
    {
        using var folder = PinnedPath.Of(path);
        folder?.SyncFileSystem();
    }
}
