using System.Runtime.CompilerServices;
using MessagePack;
using Microsoft.AspNetCore.SignalR;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Outputs;
using Portal.Nodes;

namespace Portal.Hubs;

/// <summary>The keys give the fields the same names in MessagePack as in JSON.</summary>
[MessagePackObject]
public sealed record TailChunk([property: Key("offset")] long Offset, [property: Key("data")] byte[] Data);

internal sealed class JobsHub(NodeTails tails, HubQuotas quotas, ShareWatcher shares) : Hub
{
    /// <summary>Each tail holds a buffer, so their number is limited.</summary>
    private const int MaxTailsPerConnection = 256;

    public override Task OnConnectedAsync()
    {
        Context.Features.Set(new OpenTails(quotas.Connections.Take(Context.User!.ToCaller().Key)));
        return Task.CompletedTask;
    }

    public override Task OnDisconnectedAsync(Exception? exception)
    {
        Context.Features.Get<OpenTails>()?.Connection.Dispose();
        return Task.CompletedTask;
    }

    public async IAsyncEnumerable<TailChunk> Tail(
        string? jobId,
        string? path,
        long offset,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var open = Context.Features.Get<OpenTails>()!;
        try
        {
            if (Interlocked.Increment(ref open.Count) > MaxTailsPerConnection)
            {
                throw new HubException(
                    $"A connection may tail {MaxTailsPerConnection} files at once. "
                        + "Cancel one, or open another connection."
                );
            }

            using var place = quotas.Streams.Take(Context.User!.ToCaller().Key);
            using var stream = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            await using var chunks = ReadAsync(jobId ?? "", path ?? "", offset, stream.Token)
                .GetAsyncEnumerator(stream.Token);
            var unshared = shares.WatchAsync(Context.User!, jobId ?? "", stream);
            try
            {
                while (await MoveNextAsync(chunks, unshared, stream.Token))
                    yield return new TailChunk(chunks.Current.Offset, chunks.Current.Data);
            }
            finally
            {
                await stream.CancelAsync();
                await unshared;
            }
        }
        finally
        {
            Interlocked.Decrement(ref open.Count);
        }
    }

    /// <summary>SignalR tells the client the message of a <see cref="HubException"/> only.</summary>
    private static async ValueTask<bool> MoveNextAsync(
        IAsyncEnumerator<LogChunk> chunks,
        Task<string?> unshared,
        CancellationToken ended
    )
    {
        try
        {
            ended.ThrowIfCancellationRequested();
            return await chunks.MoveNextAsync();
        }
        catch (OperationCanceledException) when (ended.IsCancellationRequested)
        {
            if (await unshared is { } refusal)
                throw new HubException(refusal);

            throw;
        }
        catch (PortalException refusal)
        {
            throw new HubException(refusal.Message);
        }
    }

    private async IAsyncEnumerable<LogChunk> ReadAsync(
        string jobId,
        string path,
        long offset,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        // The connection may be older than the caller's teams.
        var caller = await Context.User!.ToCurrentCallerAsync();
        await foreach (var chunk in tails.TailAsync(caller, jobId, path, offset, cancellation))
            yield return chunk;
    }

    private sealed class OpenTails(IDisposable connection)
    {
        public int Count;

        /// <summary>The connection's place in its quota.</summary>
        public IDisposable Connection => connection;
    }
}
