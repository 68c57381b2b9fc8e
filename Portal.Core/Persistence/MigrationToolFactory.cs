using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Portal.Core.Persistence.MySql;
using Portal.Core.Persistence.Postgres;
using Portal.Core.Persistence.Sqlite;

namespace Portal.Core.Persistence;

/// <summary>Lets <c>dotnet ef</c> read the model without starting a server.</summary>
internal sealed class MigrationToolFactory
    : IDesignTimeDbContextFactory<SqlitePortalDb>,
        IDesignTimeDbContextFactory<PostgresPortalDb>,
        IDesignTimeDbContextFactory<MySqlPortalDb>
{
    SqlitePortalDb IDesignTimeDbContextFactory<SqlitePortalDb>.CreateDbContext(string[] args) =>
        new(new DbContextOptionsBuilder<SqlitePortalDb>().UseSqlite().Options);

    PostgresPortalDb IDesignTimeDbContextFactory<PostgresPortalDb>.CreateDbContext(string[] args) =>
        new(new DbContextOptionsBuilder<PostgresPortalDb>().UseNpgsql().Options);

    MySqlPortalDb IDesignTimeDbContextFactory<MySqlPortalDb>.CreateDbContext(string[] args) =>
        new(new DbContextOptionsBuilder<MySqlPortalDb>().UseMySql(MySqlServer.OldestMariaDb).Options);
}
