using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Portal.Core.Notifications;

/// <summary>Posts JSON to an address that an admin has set. It follows no redirect, and reads no answer's body.</summary>
internal sealed class WebhookClient(TimeProvider clock) : IDisposable
{
    public const int MinSecretLength = 16;

    private readonly Lazy<HttpClient> _client = new(() =>
        new HttpClient(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseCookies = false,
                PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            }
        )
        {
            Timeout = TimeSpan.FromSeconds(10),
        }
    );

    /// <param name="delivery">The same at each try, so that the receiver can tell a repeat.</param>
    /// <param name="secret">Signs the call, so that the receiver can tell who sent it, and when. Null for no signature.</param>
    /// <returns>The answer's status.</returns>
    public async Task<int> PostAsync(
        string url,
        string json,
        Guid delivery,
        string? secret,
        CancellationToken cancellation
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, url);
        request.Content = new StringContent(json, Encoding.UTF8, "application/json");
        if (secret is not null)
        {
            var time = clock.GetUtcNow().ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
            var signature = HMACSHA256.HashData(
                Encoding.UTF8.GetBytes(secret),
                Encoding.UTF8.GetBytes($"{time}.{json}")
            );
            request.Headers.Add("Portal-Delivery", delivery.ToString("N"));
            request.Headers.Add("Portal-Timestamp", time);
            request.Headers.Add("Portal-Signature", $"sha256={Convert.ToHexStringLower(signature)}");
        }

        using var response = await _client.Value.SendAsync(
            request,
            HttpCompletionOption.ResponseHeadersRead,
            cancellation
        );
        return (int)response.StatusCode;
    }

    public void Dispose()
    {
        if (_client.IsValueCreated)
            _client.Value.Dispose();
    }
}
