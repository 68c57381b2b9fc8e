using System.Data;
using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;
using MySqlConnector;

namespace Portal.Core.Persistence.MySql;

/// <summary>Makes the driver's transactions and failures look as the rest of Portal expects them.</summary>
internal sealed class MySqlInterceptor(long maxPacketBytes)
    : DbCommandInterceptor,
        IDbTransactionInterceptor,
        IDbConnectionInterceptor
{
    /// <summary>By the driver's default, a transaction that has waited for a lock would still read the past.</summary>
    public async ValueTask<InterceptionResult<DbTransaction>> TransactionStartingAsync(
        DbConnection connection,
        TransactionStartingEventData eventData,
        InterceptionResult<DbTransaction> result,
        CancellationToken cancellationToken = default
    ) =>
        InterceptionResult<DbTransaction>.SuppressWithResult(
            await connection.BeginTransactionAsync(IsolationLevel.ReadCommitted, cancellationToken)
        );

    public InterceptionResult<DbTransaction> TransactionStarting(
        DbConnection connection,
        TransactionStartingEventData eventData,
        InterceptionResult<DbTransaction> result
    ) =>
        InterceptionResult<DbTransaction>.SuppressWithResult(connection.BeginTransaction(IsolationLevel.ReadCommitted));

    public override ValueTask<InterceptionResult<DbDataReader>> ReaderExecutingAsync(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<DbDataReader> result,
        CancellationToken cancellationToken = default
    ) => RequireFit(command, result);

    public override ValueTask<InterceptionResult<int>> NonQueryExecutingAsync(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<int> result,
        CancellationToken cancellationToken = default
    ) => RequireFit(command, result);

    public override Task CommandFailedAsync(
        DbCommand command,
        CommandErrorEventData eventData,
        CancellationToken cancellationToken = default
    ) => ThrowIfLost(eventData.Exception);

    public Task TransactionFailedAsync(
        DbTransaction transaction,
        TransactionErrorEventData eventData,
        CancellationToken cancellationToken = default
    ) => ThrowIfLost(eventData.Exception);

    public Task ConnectionFailedAsync(
        DbConnection connection,
        ConnectionErrorEventData eventData,
        CancellationToken cancellationToken = default
    ) => ThrowIfLost(eventData.Exception);

    /// <summary>The driver reports a broken connection in several ways, of which only some are its own exceptions.</summary>
    private static Task ThrowIfLost(Exception error) =>
        error
            is MySqlException { SqlState: null }
                or IOException
                or System.Net.Sockets.SocketException
                or InvalidOperationException { Source: nameof(MySqlConnector) }
            ? throw new ConnectionLostException(error)
            : Task.CompletedTask;

    /// <summary>The server would hang up on a larger statement, which would pass for an outage.</summary>
    private ValueTask<T> RequireFit<T>(DbCommand command, T result)
    {
        var values = command.Parameters.Cast<DbParameter>().Select(parameter => parameter.Value);
        if (command.CommandText.Length + SmallBatchFactory.BytesOf(values) < maxPacketBytes)
            return ValueTask.FromResult(result);

        throw new PortalException(
            Refusal.TooLarge,
            $"That is more than the {Wording.Size(maxPacketBytes)} which the database takes at once, and nothing was changed. Make it smaller, or ask an admin to raise `max_allowed_packet`."
        );
    }

    private sealed class ConnectionLostException(Exception cause) : DbException(cause.Message, cause)
    {
        public override bool IsTransient => true;
    }
}
