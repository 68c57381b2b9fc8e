using System.Net;
using System.Net.Sockets;

namespace Portal.Testing;

internal static class Ports
{
    private static int _last = 20_000 + (Environment.ProcessId % 100 * 100);

    /// <summary>
    /// A free loopback port, for a service that cannot pick its own. It lies below the range that the kernel hands out,
    /// so no connection takes it while its service is down.
    /// </summary>
    public static int Reserve()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref _last);
            try
            {
                using var probe = new TcpListener(IPAddress.Loopback, port);
                probe.Start();
                return port;
            }
            catch (SocketException)
            {
                // Taken: try the next.
            }
        }
    }
}
