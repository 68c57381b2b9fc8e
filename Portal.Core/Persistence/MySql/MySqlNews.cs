using MySqlConnector;

namespace Portal.Core.Persistence.MySql;

/// <summary>
/// MySQL has no notifications, so each node polls. When a job changes, a trigger leaves a row for each other node in
/// the same commit, so a crash cannot lose one. A node deletes its rows as it reads them.
/// </summary>
internal sealed class MySqlNews(MySqlConnection session, ThisNode node)
{
    private const int BatchSize = 1000;

    private const string Tables = """
        CREATE TABLE IF NOT EXISTS NewsReaders (NodeId varchar(64) PRIMARY KEY);
        CREATE TABLE IF NOT EXISTS News (NodeId varchar(64), Id bigint unsigned, JobNumber bigint NOT NULL, PRIMARY KEY (NodeId, Id))
        """;

    private const string Announce = """
        INSERT INTO News SELECT NodeId, UUID_SHORT(), NEW.Number FROM NewsReaders WHERE NOT BINARY NodeId <=> @portal_node
        """;

    private const string Triggers = $"""
        CREATE TRIGGER IF NOT EXISTS AnnounceNewJob AFTER INSERT ON Jobs FOR EACH ROW {Announce};
        CREATE TRIGGER IF NOT EXISTS AnnounceChangedJob AFTER UPDATE ON Jobs FOR EACH ROW {Announce}
          AND NOT (NEW.State, NEW.Message, NEW.NodeId, NEW.MovedUp) <=> (OLD.State, OLD.Message, OLD.NodeId, OLD.MovedUp)
        """;

    /// <summary>What all nodes keep in memory is so small that it is compared whole.</summary>
    private const string SharedState = """
        SELECT
          EXISTS (SELECT 1 FROM NewsReaders WHERE NodeId = ?),
          (SELECT Edits FROM RegistryVersion),
          (SELECT Since FROM QueuePause),
          (SELECT IsDraining FROM Nodes WHERE Id = ?)
        """;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    public static async Task InstallAsync(MySqlConnection session, CancellationToken cancellation)
    {
        const string Count = """
            SELECT COUNT(*) FROM information_schema.TRIGGERS WHERE TRIGGER_SCHEMA = DATABASE() AND TRIGGER_NAME LIKE 'Announce%Job'
            """;
        if (await session.RunAsync(Count, cancellation) is 2L)
            return;

        await session.RunAsync(Tables, cancellation);
        await session.RunAsync(Triggers, cancellation);
    }

    public async Task PollAsync(Action<RemoteChange> report, CancellationToken cancellation)
    {
        string? known = null;
        while (true)
        {
            var (isReader, state) = (
                await session.ListAsync(
                    SharedState,
                    row => (row.GetBoolean(0), $"{row[1]} {row[2]} {row[3]}"),
                    cancellation,
                    node.Id,
                    node.Id
                )
            ).Single();
            if (!isReader)
                await session.RunAsync("INSERT INTO NewsReaders VALUES (?)", cancellation, node.Id);

            if (known is null || !isReader)
                report(RemoteChange.Anything);
            else if (state != known)
                report(new RemoteChange(JobNumber: null));

            known = state;
            await ReadJobsAsync(report, cancellation);
            await DropSilentReadersAsync(cancellation);
            await Task.Delay(Interval, cancellation);
        }
    }

    private async Task ReadJobsAsync(Action<RemoteChange> report, CancellationToken cancellation)
    {
        List<(ulong Id, long Job)> news;
        do
        {
            news = await session.ListAsync(
                $"SELECT Id, JobNumber FROM News WHERE NodeId = ? LIMIT {BatchSize}",
                row => (row.GetUInt64(0), row.GetInt64(1)),
                cancellation,
                node.Id
            );
            if (news.Count == 0)
                return;

            news.ForEach(item => report(new RemoteChange(item.Job)));
            var ids = string.Join(',', news.Select(item => item.Id));
            await session.RunAsync($"DELETE FROM News WHERE NodeId = ? AND Id IN ({ids})", cancellation, node.Id);
        } while (news.Count == BatchSize);
    }

    /// <summary>Their rows would pile up. One that comes back finds that it is no reader, and reads everything again.</summary>
    private async Task DropSilentReadersAsync(CancellationToken cancellation)
    {
        const string Silent =
            "SELECT NodeId FROM NewsReaders WHERE NodeId <> ? AND NodeId NOT IN (SELECT Id FROM Nodes WHERE NOT IsSilent)";
        foreach (var id in await session.ListAsync(Silent, row => row.GetString(0), cancellation, node.Id))
        {
            await session.RunAsync(
                "DELETE FROM NewsReaders WHERE NodeId = ?; DELETE FROM News WHERE NodeId = ?",
                cancellation,
                id,
                id
            );
        }
    }
}
