using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Portal.E2E.Storage;

/// <summary>The network between a client and the server, which a test can stall in mid-upload, cut and restore.</summary>
internal sealed class FrailLine : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentBag<Socket> _sockets = [];
    private readonly int _serverPort;
    private long _sent;
    private volatile Stall? _stall;
    private volatile bool _isCut;

    public FrailLine(Uri server)
    {
        _serverPort = server.Port;
        _listener.Start();
        _ = AcceptAsync();
    }

    public Uri Url => new($"http://{_listener.LocalEndpoint}/");

    /// <summary>The bytes that have gone towards the server.</summary>
    public long Sent => Interlocked.Read(ref _sent);

    /// <summary>Ends once so many bytes have gone in all. From then on uploads stand still, and small requests pass.</summary>
    public Task StallAtAsync(long bytes)
    {
        var earlier = _stall;
        var stall = _stall = new Stall(bytes, new(), new());
        earlier?.Released.TrySetResult();
        _isCut = false;
        return stall.Reached.Task.WaitAsync(Testing.Eventually.Timeout);
    }

    public void Cut()
    {
        _isCut = true;
        while (_sockets.TryTake(out var socket))
            socket.Dispose();
    }

    public void Restore() => _ = StallAtAsync(long.MaxValue);

    public void Dispose()
    {
        _listener.Dispose();
        Restore();
        Cut();
    }

    private async Task AcceptAsync()
    {
        while (true)
            _ = RelayAsync(await _listener.AcceptSocketAsync());
    }

    private async Task RelayAsync(Socket accepted)
    {
        using var client = accepted;
        using var server = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        client.NoDelay = true;
        _sockets.Add(client);
        _sockets.Add(server);
        if (_isCut)
            return;

        await server.ConnectAsync(IPAddress.Loopback, _serverPort);
        await Task.WhenAny(CopyAsync(client, server, isUpward: true), CopyAsync(server, client, isUpward: false));
    }

    private async Task CopyAsync(Socket source, Socket target, bool isUpward)
    {
        const int LargeRead = 16 << 10;
        var buffer = new byte[1 << 20];
        while (await source.ReceiveAsync(buffer) is > 0 and var count)
        {
            if (isUpward && count >= LargeRead && _stall is { } stall && Sent >= stall.Bytes)
            {
                stall.Reached.TrySetResult();
                await stall.Released.Task;
            }

            await target.SendAsync(buffer.AsMemory(0, count));
            Interlocked.Add(ref _sent, isUpward ? count : 0);
        }
    }

    private sealed record Stall(long Bytes, TaskCompletionSource Reached, TaskCompletionSource Released);
}
