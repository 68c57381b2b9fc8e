using MySqlConnector;

namespace Portal.Core.Persistence.MySql;

/// <summary>Statements outside the model. Each <c>?</c> takes one of the values.</summary>
internal static class MySqlSql
{
    public static async Task<object?> RunAsync(
        this MySqlConnection session,
        string sql,
        CancellationToken cancellation,
        params object[] values
    )
    {
        await using var command = CommandFor(session, sql, values);
        return await command.ExecuteScalarAsync(cancellation);
    }

    public static async Task<List<T>> ListAsync<T>(
        this MySqlConnection session,
        string sql,
        Func<MySqlDataReader, T> read,
        CancellationToken cancellation,
        params object[] values
    )
    {
        await using var command = CommandFor(session, sql, values);
        await using var reader = await command.ExecuteReaderAsync(cancellation);
        var rows = new List<T>();
        while (await reader.ReadAsync(cancellation))
            rows.Add(read(reader));

        return rows;
    }

    private static MySqlCommand CommandFor(MySqlConnection session, string sql, object[] values)
    {
        var command = new MySqlCommand(sql, session);
        foreach (var value in values)
            command.Parameters.Add(new MySqlParameter { Value = value });

        return command;
    }
}
