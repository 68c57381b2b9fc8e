using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using SQLitePCL;

namespace Portal.Core.Persistence.Sqlite;

internal sealed class SqlitePortalDb(DbContextOptions<SqlitePortalDb> options) : PortalDb(options)
{
    public override bool IsDuplicate(DbUpdateException error) =>
        error.InnerException
            is SqliteException
            {
                SqliteExtendedErrorCode: raw.SQLITE_CONSTRAINT_UNIQUE or raw.SQLITE_CONSTRAINT_PRIMARYKEY
            };

    public override Task<long> GetLastNumberAsync(string table, string column) =>
        Database
            .SqlQuery<long>($"SELECT seq AS Value FROM sqlite_sequence WHERE name = {table}")
            .SingleOrDefaultAsync();

    public override Task SetLastNumberAsync(string table, string column, long number) =>
        Database.ExecuteSqlAsync(
            $"DELETE FROM sqlite_sequence WHERE name = {table}; INSERT INTO sqlite_sequence VALUES ({table}, {number})"
        );

    // SQLite's LIKE ignores letter case, and its GLOB does not.
    public override IQueryable<T> WhereLike<T>(IQueryable<T> rows, string column, string pattern)
    {
        var glob = string.Concat(
            pattern.Select(character =>
                character switch
                {
                    '%' => "*",
                    '_' => "?",
                    '*' or '?' or '[' => $"[{character}]",
                    _ => $"{character}",
                }
            )
        );
        return rows.Where(row => EF.Functions.Glob(EF.Property<string>(row, column), glob));
    }
}
