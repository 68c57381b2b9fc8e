using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Portal.Core;
using Portal.Core.Persistence;
using Portal.Core.Persistence.MySql;
using Portal.Core.Persistence.Postgres;
using Portal.Core.Persistence.Sqlite;
using Portal.Tests.Support;

namespace Portal.Tests.Persistence;

public sealed class DatabaseTests
{
    [Fact]
    public void The_migrations_match_the_model()
    {
        using var sqlite = (
            (IDesignTimeDbContextFactory<SqlitePortalDb>)new MigrationToolFactory()
        ).CreateDbContext([]);
        using var postgres = (
            (IDesignTimeDbContextFactory<PostgresPortalDb>)new MigrationToolFactory()
        ).CreateDbContext([]);
        using var mySql = ((IDesignTimeDbContextFactory<MySqlPortalDb>)new MigrationToolFactory()).CreateDbContext([]);

        Assert.False(
            sqlite.Database.HasPendingModelChanges()
                || postgres.Database.HasPendingModelChanges()
                || mySql.Database.HasPendingModelChanges(),
            "Run scripts/add-migration.sh."
        );
    }

    [Fact]
    public async Task The_database_is_private_in_wal_mode_and_fully_synchronous()
    {
        await using var portal = await TestPortal.StartAsync(
            "Portal:Database:Provider=Sqlite",
            "Portal:Database:ConnectionString="
        );

        var modes = await portal
            .Get<Database>()
            .ReadAsync(db =>
                db.Database.SqlQuery<string>(
                        $"SELECT journal_mode || ' ' || synchronous AS Value FROM pragma_journal_mode, pragma_synchronous"
                    )
                    .SingleAsync()
            );

        Assert.Equal("wal 2", modes);
        Assert.Equal(DataFolder.OwnerOnlyFile, File.GetUnixFileMode(portal.Temp.PathOf("data/portal.db-wal")));
    }
}
