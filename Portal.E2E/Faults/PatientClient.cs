using System.Net;
using Portal.Testing;

namespace Portal.E2E.Faults;

internal static class PatientClient
{
    /// <summary>Sends a request again and again while the server is down.</summary>
    public static Task UntilAnsweredAsync(Func<Task<HttpResponseMessage>> send, params HttpStatusCode[] expected) =>
        Eventually.True(async () =>
        {
            try
            {
                using var response = await send();
                Assert.Contains(response.StatusCode, expected);
                return true;
            }
            catch (Exception error) when (error is HttpRequestException or System.Net.Sockets.SocketException)
            {
                return false;
            }
        });
}
