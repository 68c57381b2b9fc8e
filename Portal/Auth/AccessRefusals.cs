using System.Net;
using System.Net.Sockets;
using System.Threading.RateLimiting;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Auth;
using Portal.Http;

namespace Portal.Auth;

/// <summary>
/// Audits failed sign-ins and forbidden requests, and rate-limits them so that nobody can flood the audit log or the
/// provider.
/// </summary>
internal sealed class AccessRefusals(AuditLog audit, IOptions<AccessOptions> options) : IDisposable
{
    public const string TooMany = "Too many sign-ins from your address have failed. Wait a minute, and try again.";

    private static readonly Caller Anonymous = new("", "anonymous", Role.Runner);

    private readonly PartitionedRateLimiter<string> _limiter = PartitionedRateLimiter.Create<string, string>(source =>
        RateLimitPartition.GetFixedWindowLimiter(source, _ => new FixedWindowRateLimiterOptions
        {
            PermitLimit = options.Value.FailuresPerMinute,
            Window = TimeSpan.FromMinutes(1),
        })
    );

    public static string AddressOf(HttpContext context) => context.ClientAddress()?.ToString() ?? "a local socket";

    /// <summary>
    /// The key that failures are counted by: the address, or for IPv6 the /64 that one client controls.
    /// </summary>
    public static string SourceOf(HttpContext context)
    {
        if (context.ClientAddress() is not { AddressFamily: AddressFamily.InterNetworkV6 } address)
            return AddressOf(context);

        var network = address.GetAddressBytes();
        network.AsSpan(8).Clear();
        return new IPAddress(network).ToString();
    }

    public bool IsWithinLimit(string source) => TryAcquire(source, 0);

    /// <summary>Records the failure, and sets the response's status: 401, or 429 past the limit.</summary>
    /// <param name="cause">For the audit log, if it says more than the client may know.</param>
    /// <returns>What to tell the client.</returns>
    public async Task<string> FailSignInAsync(
        HttpContext context,
        string reason,
        Caller? who = null,
        string? cause = null
    )
    {
        if (!TryAcquire(SourceOf(context), 1))
        {
            context.Response.StatusCode = StatusCodes.Status429TooManyRequests;
            context.Response.Headers.RetryAfter = "60";
            return TooMany;
        }

        await audit.RecordAsync(
            who ?? Anonymous,
            new AuditEvent("failed", Sessions.AuditKind) { Note = $"From {AddressOf(context)}: {cause ?? reason}" }
        );
        context.Response.StatusCode = StatusCodes.Status401Unauthorized;
        return reason;
    }

    /// <summary>Records that a request was forbidden. The query is left out, since it may hold a token.</summary>
    public async Task RecordForbiddenAsync(HttpContext context, string reason)
    {
        var caller = context.User.ToCallerOrNull();
        if (!TryAcquire($"forbidden {caller?.Key ?? SourceOf(context)}", 1))
            return;

        var request = $"{context.Request.Method} {context.Request.Path}";
        var refusal = new AuditEvent("was refused", "request", request)
        {
            Note = $"From {AddressOf(context)}: {reason}",
        };
        await audit.RecordAsync(caller ?? Anonymous, refusal);
    }

    public void Dispose() => _limiter.Dispose();

    private bool TryAcquire(string source, int count)
    {
        using var lease = _limiter.AttemptAcquire(source, count);
        return lease.IsAcquired;
    }
}
