using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Portal.Core.Persistence.Postgres;

internal sealed class PostgresPortalDb(DbContextOptions<PostgresPortalDb> options) : PortalDb(options)
{
    public override bool IsDuplicate(DbUpdateException error) =>
        error.InnerException is PostgresException { SqlState: PostgresErrorCodes.UniqueViolation };

    public override Task<long> GetLastNumberAsync(string table, string column) =>
        Database
            .SqlQuery<long>(
                $"""
                SELECT coalesce(pg_sequence_last_value(pg_get_serial_sequence(quote_ident({table}), {column})::regclass), 0) AS "Value"
                """
            )
            .SingleAsync();

    public override Task SetLastNumberAsync(string table, string column, long number) =>
        Database.ExecuteSqlAsync($"SELECT setval(pg_get_serial_sequence(quote_ident({table}), {column}), {number})");

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        base.ConfigureConventions(configurationBuilder);

        // Bytewise, as on SQLite, whatever locale the database was made with.
        configurationBuilder.Properties<string>().UseCollation("C");
    }
}
