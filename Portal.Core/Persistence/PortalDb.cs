using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Portal.Core.Persistence;

/// <summary>
/// The model. Each feature maps its own tables; each provider has a subclass, which owns its migrations.
/// </summary>
internal abstract class PortalDb(DbContextOptions options) : DbContext(options)
{
    /// <summary>Whether a save failed because a unique value was taken.</summary>
    public abstract bool IsDuplicate(DbUpdateException error);

    /// <summary>The highest number that the table has ever given a row, which may since have been deleted.</summary>
    public abstract Task<long> GetLastNumberAsync(string table, string column);

    /// <summary>Makes the table number its new rows after this one. Call it outside a transaction.</summary>
    public abstract Task SetLastNumberAsync(string table, string column, long number);

    /// <summary>
    /// The rows whose column matches a LIKE pattern, in which letter case counts and nothing escapes a wildcard.
    /// </summary>
    public virtual IQueryable<T> WhereLike<T>(IQueryable<T> rows, string column, string pattern)
        where T : class
    {
        var escaped = pattern.Replace(@"\", @"\\", StringComparison.Ordinal);
        return rows.Where(row => EF.Functions.Like(EF.Property<string>(row, column), escaped, @"\"));
    }

    /// <param name="name">Of the database, for a message.</param>
    public async Task<bool> NeedsMigrationAsync(string name, CancellationToken cancellation)
    {
        var known = Database.GetMigrations().ToList();
        var applied = (await Database.GetAppliedMigrationsAsync(cancellation)).ToList();
        return applied.Except(known).Any()
            ? throw new StartupException(
                $"The database {name} was written by a newer Portal. Upgrade Portal, or use another database."
            )
            : applied.Count < known.Count;
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder) =>
        modelBuilder.ApplyConfigurationsFromAssembly(typeof(PortalDb).Assembly);

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        // SQLite cannot sort or compare a DateTimeOffset.
        configurationBuilder.Properties<DateTimeOffset>().HaveConversion<UnixMilliseconds>();

        // By name, so that the members of an enum can be reordered and added to.
        configurationBuilder.Properties<Enum>().HaveConversion<string>();
    }

    private sealed class UnixMilliseconds()
        : ValueConverter<DateTimeOffset, long>(
            time => time.ToUnixTimeMilliseconds(),
            milliseconds => DateTimeOffset.FromUnixTimeMilliseconds(milliseconds)
        );
}
