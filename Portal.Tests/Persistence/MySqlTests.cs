using Portal.Core;
using Portal.Core.Persistence;
using Portal.Testing;
using Portal.Tests.Support;

namespace Portal.Tests.Persistence;

[Trait("Database", "Own")]
public sealed class MySqlTests
{
    [Fact]
    public async Task A_wrong_setting_and_a_server_that_will_not_do_are_each_named()
    {
        await using var server = await MariaDbServer.StartAsync();
        var settings = await server.CreateDatabaseAsync();
        var connection = SharedDatabases.ConnectionStringOf(settings);

        Assert.Contains(
            "ConnectionString is not one for MySQL",
            await RefusalAsync("jdbc:mysql://db/genie?password=a password")
        );
        Assert.Contains("Access denied", await RefusalAsync(connection + ";Password=a password?"));
        Assert.Contains("Unknown database 'portal9'", await RefusalAsync(connection + ";Database=portal9"));
        await server.RunAsync("SET GLOBAL max_allowed_packet = 4194304");
        Assert.Contains("`max_allowed_packet` to 16M", await RefusalAsync(connection));
        await server.StopAsync();
        Assert.Matches(
            @"Cannot open the MySQL database `portal1` on 127.0.0.1:\d+: Unable to connect.*Portal:Database:ConnectionString",
            await RefusalAsync(connection)
        );

        async Task<string> RefusalAsync(string connectionString)
        {
            var refusal = await Assert.ThrowsAsync<StartupException>(() =>
                TestPortal.StartAsync(settings[0], $"--Portal:Database:ConnectionString={connectionString}")
            );
            Assert.DoesNotContain("a password", refusal.Message);
            return refusal.Message;
        }
    }

    [Fact]
    public async Task A_row_past_the_packet_limit_is_refused_by_name_and_the_next_is_saved()
    {
        await using var portal = await TestPortal.StartAsync(await SharedDatabases.CreateAsync(SharedDatabases.MySql));

        var refusal = await Assert.ThrowsAsync<PortalException>(() => SaveAsync(17 << 20));

        Assert.Contains("max_allowed_packet", refusal.Message);
        Assert.Equal(1, await SaveAsync(15 << 20));

        Task<int> SaveAsync(int bytes) =>
            portal
                .Get<Database>()
                .WriteAsync(db =>
                {
                    db.Add(new SharedSecret("large", new string('x', bytes)));
                    return db.SaveChangesAsync();
                });
    }
}
