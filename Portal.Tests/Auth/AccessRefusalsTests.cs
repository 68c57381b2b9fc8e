using System.Net;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Tests.Support;

namespace Portal.Tests.Auth;

[Trait("Database", "Sqlite")]
public sealed class AccessRefusalsTests
{
    [Fact]
    public async Task Past_the_limit_failures_get_429_and_leave_the_audit_log_alone_while_a_good_token_still_works()
    {
        await using var portal = await HostedPortal.StartAsync("--Portal:Auth:FailuresPerMinute=2");
        using var guesser = portal.Client("a-wrong-guess");
        Assert.Equal(HttpStatusCode.Unauthorized, (await guesser.GetAsync("api/v3/jobs")).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await guesser.GetAsync("signin?token=a-wrong-guess")).StatusCode);

        // No proxy is trusted, so a client cannot choose the address that it is counted by.
        guesser.DefaultRequestHeaders.Add("X-Forwarded-For", "192.0.2.1");
        foreach (var path in (string[])["api/v3/jobs", "signin?token=a-wrong-guess"])
        {
            var limited = await guesser.GetAsync(path);
            Assert.Equal(
                (HttpStatusCode.TooManyRequests, TimeSpan.FromMinutes(1)),
                (limited.StatusCode, limited.Headers.RetryAfter?.Delta)
            );
        }

        using var neighbour = portal.Client((await portal.TokenAsync("neighbour", Role.Runner)).Secret);
        Assert.Equal(HttpStatusCode.OK, (await neighbour.GetAsync("api/v3/jobs")).StatusCode);
        var failures = await portal
            .Get<AuditLog>()
            .SearchAsync(TestPortal.Admin, new AuditFilter { Kind = "sign-in" }, 10);
        Assert.Equal(2, failures.Count);
        Assert.All(failures, failure =>
            Assert.StartsWith("From 127.0.0.1: That token is not valid.", failure.Note, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_sign_in_and_a_forbidden_request_are_audited_with_the_address_that_a_trusted_proxy_gives()
    {
        await using var portal = await HostedPortal.StartAsync("--Portal:TrustedProxies:0=127.0.0.0/8");
        var token = (await portal.TokenAsync("someone", Role.Runner)).Secret;
        using var runner = portal.Client(token);
        runner.DefaultRequestHeaders.Add("X-Forwarded-For", "198.51.100.1, 192.0.2.1");

        await runner.GetAsync($"signin?token={token}");
        await runner.PostAsync($"api/v3/jobs?token={token}", null);

        var entries = await portal
            .Get<AuditLog>()
            .SearchAsync(TestPortal.Admin, new AuditFilter { User = "someone" }, 10);
        Assert.Equal(
            [
                "was refused request POST /api/v3/jobs: From 192.0.2.1: Only an analyst or an admin may submit a job.",
                "started sign-in : With a token, from 192.0.2.1",
            ],
            entries.Select(entry => $"{entry.Action} {entry.Kind} {entry.Subject}: {entry.Note}")
        );
    }
}
