using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Metadata;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Nodes;
using Portal.Core.Persistence;
using Portal.Core.Persistence.Sqlite;
using IRelationalDatabaseCreator = Microsoft.EntityFrameworkCore.Storage.IRelationalDatabaseCreator;

namespace Portal.Core.Moving;

internal sealed record MoveProgress(string Table, long Copied, long Rows);

internal sealed record MoveReport(string Target, long Rows, int Attachments);

/// <summary>Copies a stopped server's database to an empty one, in one transaction. It only reads the source.</summary>
internal sealed class DatabaseMover(
    DataFolder data,
    OpenDatabase source,
    OpenDatabase target,
    Action<MoveProgress> progress
)
{
    /// <exception cref="PortalException" />
    /// <exception cref="StartupException">A server is running, or a database cannot be used.</exception>
    public static async Task<MoveReport> MoveAsync(
        string dataFolder,
        DatabaseOptions from,
        DatabaseOptions to,
        Action<MoveProgress> progress,
        CancellationToken cancellation
    )
    {
        if (!Directory.Exists(dataFolder))
        {
            throw new PortalException(
                Refusal.NotFound,
                $"There is no data folder at {dataFolder}. Name the server's with --data."
            );
        }

        using var data = DataFolder.Open(dataFolder);
        var snapshot = data.PathOf("migrating.db");
        try
        {
            // A copy is read, since an older format must first be brought up to date.
            if (from.Provider == DatabaseProvider.Sqlite)
            {
                DeleteSnapshot();
                await SqliteBackup.WriteAsync(data.Path, from, snapshot, cancellation);
                from = new DatabaseOptions { ConnectionString = $"Data Source={Path.GetFileName(snapshot)}" };
            }

            using var source = new OpenDatabase(data, from);
            using var target = new OpenDatabase(data, to);
            return await new DatabaseMover(data, source, target, progress).RunAsync(cancellation);
        }
        finally
        {
            DeleteSnapshot();
        }

        void DeleteSnapshot() => Array.ForEach(SqliteEngine.FilesOf(snapshot), File.Delete);
    }

    private static async Task<T> OnAsync<T>(OpenDatabase database, string doing, Func<Task<T>> work)
    {
        try
        {
            return await work();
        }
        catch (Exception error) when (Database.IsFault(error))
        {
            var cause = error is DbException ? error : error.GetBaseException();
            throw new PortalException(
                Refusal.Unavailable,
                $"Cannot {doing} the database {database.Engine.Name}: {cause.Message.TrimEnd('.')}. Nothing was copied.",
                error
            );
        }
    }

    private async Task<MoveReport> RunAsync(CancellationToken cancellation)
    {
        await using var from = await OnAsync(source, "read", () => PrepareSourceAsync(cancellation));
        await using var to = await OnAsync(target, "use", () => PrepareTargetAsync(cancellation));
        return await OnAsync(target, "copy to", () => CopyAsync(from, to, cancellation));
    }

    private async Task<PortalDb> PrepareSourceAsync(CancellationToken cancellation)
    {
        var engine = source.Engine;
        if (engine.Shared is null)
            await engine.MigrateAsync(cancellation);

        await RequireStoppedAsync(cancellation);
        var db = engine.CreateContext();
        if (await db.NeedsMigrationAsync(engine.Name, cancellation))
        {
            throw new PortalException(
                Refusal.Conflict,
                $"The database {engine.Name} is empty, or from an older Portal. Start this version on it once, and stop it again."
            );
        }

        if (target.Engine.Shared is null && await db.Set<Node>().CountAsync(cancellation) > 1)
        {
            throw new PortalException(
                Refusal.Conflict,
                "SQLite serves one node, and this database lists several. Take the others off the list on the Administration page."
            );
        }

        return db;
    }

    private async Task RequireStoppedAsync(CancellationToken cancellation)
    {
        if (source.Engine.Shared is { } shared && await shared.HasLeaderAsync(cancellation))
        {
            throw new PortalException(
                Refusal.Conflict,
                $"A node is using the database {source.Engine.Name}. Stop them all. Nothing was copied."
            );
        }
    }

    /// <summary>Portal's own tables count as empty while no server has used them, as after a copy that was cut off.</summary>
    private async Task<PortalDb> PrepareTargetAsync(CancellationToken cancellation)
    {
        var db = target.Engine.CreateContext();
        var creator = db.GetService<IRelationalDatabaseCreator>();
        var isNewFile = target.Engine.Shared is null && !File.Exists(target.Engine.Name);
        if (!isNewFile && await creator.HasTablesAsync(cancellation) && !await IsUnusedAsync(db, cancellation))
        {
            throw new PortalException(
                Refusal.Conflict,
                $"The database {target.Engine.Name} is not empty. Name a new one, or drop this one and make it again if a first try was cut off. Nothing was copied."
            );
        }

        await target.Engine.MigrateAsync(cancellation);
        return db;
    }

    private async Task<bool> IsUnusedAsync(PortalDb db, CancellationToken cancellation)
    {
        if (await db.NeedsMigrationAsync(target.Engine.Name, cancellation))
            return false;

        foreach (var table in db.GetService<IDesignTimeModel>().Model.GetRelationalModel().Tables)
        {
            var seeded = table.EntityTypeMappings.Sum(mapping =>
                (mapping.TypeBase as IEntityType)?.GetSeedData().Count() ?? 0
            );
            if (await TableCopier.CountAsync(db, table) > seeded)
                return false;
        }

        return true;
    }

    private async Task<MoveReport> CopyAsync(PortalDb from, PortalDb to, CancellationToken cancellation)
    {
        var (oldNode, newNode) = (source.NodeId, target.NodeId);
        var databaseId = await target.Engine.IdentifyAsync(cancellation);
        var copier = new TableCopier(from, to, (column, value) => column switch
            {
                // So that the server finds its own jobs again, and takes the database for its own and not for a backup.
                "Jobs.NodeId" or "Nodes.Id" or "NodeHomes.NodeId" when oldNode.Equals(value) => newNode,
                "NodeHomes.DatabaseId" => databaseId,
                _ => value,
            });
        var tables = TableCopier.TablesOf(from);
        if (target.Engine.Shared is null)
            tables.RemoveAll(table => table.Name == "AttachmentChunks");

        foreach (var table in tables)
            await copier.CopyNumberingAsync(table);

        var files = new MovedFiles(data);
        var attachments = 0;
        if (source.Engine.Shared is not null && target.Engine.Shared is null)
        {
            attachments = await files.TakeFromAsync(
                from,
                new SharedAttachments(source.Database, TimeProvider.System),
                cancellation
            );
        }

        await from.Database.OpenConnectionAsync(cancellation);
        from.Database.SetCommandTimeout(0);
        to.Database.SetCommandTimeout(0);
        await using var transaction = await to.Database.BeginTransactionAsync(cancellation);
        var rows = 0L;
        foreach (var table in tables)
            rows += await CopyTableAsync(copier, from, to, table, cancellation);

        if (source.Engine.Shared is null && target.Engine.Shared is not null)
        {
            attachments = await files.PutIntoAsync(
                to,
                new SharedAttachments(target.Database, TimeProvider.System),
                cancellation
            );
        }

        await RequireStoppedAsync(cancellation);
        await transaction.CommitAsync(cancellation);
        return new MoveReport(target.Engine.Name, rows, attachments);
    }

    private async Task<long> CopyTableAsync(
        TableCopier copier,
        PortalDb from,
        PortalDb to,
        ITable table,
        CancellationToken cancellation
    )
    {
        // The rows that a new database starts with.
        var clear = $"DELETE FROM \"{table.Name}\"";
        await to.Database.ExecuteSqlRawAsync(clear, cancellation);

        var expected = await TableCopier.CountAsync(from, table);
        await copier.CopyAsync(table, copied => progress(new MoveProgress(table.Name, copied, expected)), cancellation);

        var found = await TableCopier.CountAsync(to, table);
        return found == expected
            ? found
            : throw new PortalException(
                Refusal.Conflict,
                $"The table `{table.Name}` has {Wording.Count(expected, "row")}, and its copy {found:N0}. Nothing was copied."
            );
    }
}
