using Microsoft.EntityFrameworkCore;
using MySqlConnector;

namespace Portal.Core.Persistence.MySql;

/// <summary>What Portal needs to know of a MySQL or MariaDB server.</summary>
internal sealed record MySqlServer(ServerVersion Version, long MaxPacketBytes)
{
    private const int LeastPacketBytes = 16 << 20;

    public static ServerVersion OldestMariaDb { get; } = new MariaDbServerVersion(new Version(10, 6, 0));

    /// <summary>The first with <c>INTERSECT</c>, which the job search uses.</summary>
    public static ServerVersion OldestMySql { get; } = new MySqlServerVersion(new Version(8, 0, 31));

    /// <summary>The one that compares code points, so that case, accents and trailing spaces all count.</summary>
    public static string CollationOf(MySqlConnection connection) =>
        connection.ServerVersion.Contains("MariaDB", StringComparison.OrdinalIgnoreCase)
            ? "utf8mb4_nopad_bin"
            : "utf8mb4_0900_bin";

    /// <exception cref="StartupException">Portal cannot work with this server.</exception>
    public static MySqlServer Read(string connectionString, string name)
    {
        using var connection = new MySqlConnection(connectionString);
        connection.Open();
        using var query = new MySqlCommand("SELECT CAST(@@max_allowed_packet AS SIGNED)", connection);
        var server = new MySqlServer(ServerVersion.Parse(connection.ServerVersion), (long)query.ExecuteScalar()!);

        var oldest = server.Version is MariaDbServerVersion ? OldestMariaDb : OldestMySql;
        if (server.Version.Version < oldest.Version)
        {
            throw new StartupException(
                $"The database {name} is on version {connection.ServerVersion}. Portal needs MySQL {OldestMySql.Version} or MariaDB {OldestMariaDb.Version}, or later."
            );
        }

        if (server.MaxPacketBytes < LeastPacketBytes)
        {
            throw new StartupException(
                $"The server of the database {name} takes statements of only {Wording.Size(server.MaxPacketBytes)}. Set its `max_allowed_packet` to 16M or more."
            );
        }

        return server;
    }
}
