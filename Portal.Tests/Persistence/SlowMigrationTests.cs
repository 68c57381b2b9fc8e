using Microsoft.EntityFrameworkCore;
using Portal.Core;
using Portal.Core.Moving;
using Portal.Testing;
using Portal.Tests.Support;

namespace Portal.Tests.Persistence;

[Trait("Database", "Own")]
public sealed class SlowMigrationTests
{
    [Fact]
    public async Task On_PostgreSQL_a_migration_may_outlast_the_command_timeout_which_then_holds_again()
    {
        var settings = await SharedDatabases.CreateAsync(SharedDatabases.Postgres);
        using var temp = new TempFolder();
        using var data = DataFolder.Open(temp.Path);
        using var database = new OpenDatabase(
            data,
            EmptyDatabase.OptionsOf([settings[0], settings[1] + ";Command Timeout=2"])
        );
        await using (var earlier = database.Engine.CreateContext())
        {
            earlier.Database.SetCommandTimeout(0);
            await earlier.Database.MigrateAsync("SignInsAndFileParts");

            // In place of a million jobs.
            await earlier.Database.ExecuteSqlRawAsync(
                """
                CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(3); RETURN NULL; END';
                CREATE TRIGGER slow AFTER UPDATE ON "Jobs" EXECUTE FUNCTION slow();
                """
            );
        }

        await database.Engine.MigrateAsync(CancellationToken.None);

        await using var db = database.Engine.CreateContext();
        Assert.Empty(await db.Database.GetPendingMigrationsAsync());
        Assert.Null(db.Database.GetCommandTimeout());
    }
}
