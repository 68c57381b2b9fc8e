using Microsoft.EntityFrameworkCore;
using MySqlConnector;

namespace Portal.Core.Persistence.MySql;

internal sealed class MySqlPortalDb(DbContextOptions<MySqlPortalDb> options) : PortalDb(options)
{
    public override bool IsDuplicate(DbUpdateException error) =>
        error.InnerException is MySqlException { ErrorCode: MySqlErrorCode.DuplicateKeyEntry };

    public override async Task<long> GetLastNumberAsync(string table, string column)
    {
        // MySQL would otherwise answer from statistics that may be a day old. MariaDB skips the comment.
        await Database.OpenConnectionAsync();
        await Database.ExecuteSqlRawAsync("DO 0; /*!80000 SET information_schema_stats_expiry = 0 */");
        return await Database
            .SqlQuery<long>(
                $"""
                SELECT CAST(COALESCE(AUTO_INCREMENT, 1) AS SIGNED) - 1 AS Value FROM information_schema.TABLES
                WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = {table}
                """
            )
            .SingleAsync();
    }

    public override Task SetLastNumberAsync(string table, string column, long number)
    {
        var sql = $"ALTER TABLE `{table}` AUTO_INCREMENT = {number + 1}";
        return Database.ExecuteSqlRawAsync(sql);
    }

    public override async Task<int> SaveChangesAsync(
        bool acceptAllChangesOnSuccess,
        CancellationToken cancellationToken = default
    )
    {
        try
        {
            return await base.SaveChangesAsync(acceptAllChangesOnSuccess, cancellationToken);
        }
        catch (Exception error)
            when (error.GetBaseException() is MySqlException { ErrorCode: MySqlErrorCode.LockDeadlock })
        {
            // Two nodes that change one job each lock its row by adding to its history. The loser is rolled back.
            throw new DbUpdateConcurrencyException("Another node changed the same rows at the same time.", error);
        }
        catch (DbUpdateException error) when (error.InnerException is PortalException refusal)
        {
            throw refusal;
        }
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        base.OnModelCreating(modelBuilder);
        modelBuilder.FitToMySql();
    }
}
