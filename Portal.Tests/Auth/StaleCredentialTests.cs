using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Portal.Auth;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Auth;
using Portal.Core.Persistence;
using Portal.Testing;
using Portal.Tests.Support;

namespace Portal.Tests.Auth;

/// <summary>Each caller here was admitted earlier and kept, as an open page or the admission cache keeps one.</summary>
public sealed class StaleCredentialTests : IAsyncLifetime
{
    private const string PersonKey = "oidc:issuer|1";

    private readonly FakeTimeProvider _clock = new(DateTimeOffset.UtcNow);
    private TestPortal _portal = null!;

    private Accounts Accounts => _portal.Get<Accounts>();

    private Sessions Sessions => _portal.Get<Sessions>();

    private Tokens Tokens => _portal.Get<Tokens>();

    private Credentials Credentials => ActivatorUtilities.CreateInstance<Credentials>(_portal.Services);

    public async ValueTask InitializeAsync() => _portal = await StartAsync();

    public ValueTask DisposeAsync() => _portal.DisposeAsync();

    [Theory]
    [InlineData("removed")]
    [InlineData("signed out")]
    [InlineData("signed out at the provider")]
    [InlineData("demoted")]
    [InlineData("refused")]
    [InlineData("expired")]
    public async Task An_admin_whose_sign_in_no_longer_holds_changes_nobodys_rights(string ending)
    {
        var (admin, sessionHash) = await SignInAsync();
        var service = await Tokens.CreateAsync(admin, new("before", "scheduler"));

        await EndAsync(ending, admin, sessionHash);

        var accounts = await AccountKeysAsync();
        await AssertForbiddenAsync(() => Tokens.CreateAsync(admin, new("own")));
        await AssertForbiddenAsync(() => Tokens.CreateAsync(admin, new("other", "back-door", Role.Admin)));
        await AssertForbiddenAsync(() => Tokens.RevokeAsync(admin, service.Token.Id.ToString()));
        await AssertForbiddenAsync(() => Accounts.RemoveAsync(admin, service.Token.Owner.Key));
        Assert.Equal("before", Assert.Single(await Tokens.ListAsync(TestPortal.Admin)).Name);
        Assert.Equal(accounts, await AccountKeysAsync());
    }

    [Fact]
    public async Task A_token_that_another_node_revoked_makes_no_token_and_opens_no_session()
    {
        var made = await Tokens.CreateAsync(TestPortal.Admin, new("leaked", "scheduler"));
        var check = Credentials.ForToken(made.Secret, () => false);
        await check();

        // Past this node's cache, as another node would.
        await _portal.Get<Database>().WriteAsync(db => db.Set<Token>().ExecuteDeleteAsync());

        var holder = (await check()).Caller;
        var session = new Session { TokenHash = made.Token.Hash };
        await AssertForbiddenAsync(() => Sessions.OpenAsync(holder, session, "In a test"));
        await AssertForbiddenAsync(() => Tokens.CreateAsync(holder, new("successor")));
        await Assert.ThrowsAsync<CredentialException>(async () => await check());
    }

    [Fact]
    public async Task A_session_makes_no_token_once_the_token_that_opened_it_is_revoked()
    {
        var made = await Tokens.CreateAsync(TestPortal.Admin, new("kiosk", "kiosk"));
        var holder = (await Credentials.ForToken(made.Secret, () => false)()).Caller;
        var (visitor, _) = await OpenSessionAsync(holder, new Session { TokenHash = made.Token.Hash });

        await Tokens.RevokeAsync(TestPortal.Admin, made.Token.Id.ToString());

        await AssertForbiddenAsync(() => Tokens.CreateAsync(visitor, new("successor")));
    }

    [Fact]
    public async Task Only_the_built_in_admin_gets_an_account_by_making_a_token()
    {
        await AssertForbiddenAsync(() => Tokens.CreateAsync(Caller.Named("removed", Role.Admin), new("own")));
        await Tokens.CreateAsync(TestPortal.Admin, new("own"));

        Assert.Equal([TestPortal.Admin.Key], await AccountKeysAsync());
    }

    [Fact]
    public async Task A_sign_out_that_another_node_is_still_committing_stops_the_token()
    {
        await _portal.DisposeAsync();
        _portal = await StartAsync(await SharedDatabases.CreateAsync());
        var (admin, _) = await SignInAsync();
        await using var otherNode = _portal.Get<IDatabaseEngine>().CreateContext();
        await using var signOut = await otherNode.Database.BeginTransactionAsync();
        await otherNode.Set<Session>().ExecuteDeleteAsync();

        var creation = Tokens.CreateAsync(admin, new("own"));
        var waiters = otherNode.Database.SqlQueryRaw<int>(
            SharedDatabases.Default == SharedDatabases.MySql
                ? """SELECT 1 AS "Value" FROM information_schema.PROCESSLIST WHERE DB = DATABASE() AND INFO LIKE 'UPDATE `Sessions`%' """
                : """SELECT pid AS "Value" FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))"""
        );
        await Eventually.True(async () => creation.IsCompleted || await waiters.AnyAsync());
        await signOut.CommitAsync();

        await AssertForbiddenAsync(() => creation);
    }

    private static async Task AssertForbiddenAsync(Func<Task> action)
    {
        var refused = await Assert.ThrowsAsync<PortalException>(action);
        Assert.Equal(Refusal.Forbidden, refused.Kind);
    }

    private Task<TestPortal> StartAsync(params string[] settings) =>
        TestPortal.StartAsync(
            services => services.AddSingleton<TimeProvider>(_clock),
            ["Portal:Jobs:RunAs=Server", .. settings]
        );

    private async Task<(Caller Caller, string SessionHash)> SignInAsync()
    {
        var account = await Accounts.RecordPersonAsync(PersonKey, "ada", Role.Admin);
        return await OpenSessionAsync(account.As(Role.Admin)!, new Session { AccountKey = PersonKey });
    }

    /// <summary>Returns the caller as a page gets it: by way of the request's principal.</summary>
    private async Task<(Caller Caller, string SessionHash)> OpenSessionAsync(Caller caller, Session session)
    {
        var (key, _) = await Sessions.OpenAsync(caller, session, "In a test");
        var hash = TokenSecrets.Hash(key);
        var admission = await Credentials.ForSession(hash)();
        return (admission.Caller.ToPrincipal("test").ToCaller(), hash);
    }

    private Task EndAsync(string ending, Caller caller, string sessionHash)
    {
        if (ending == "expired")
        {
            _clock.Advance(TimeSpan.FromHours(12));
            return Task.CompletedTask;
        }

        return ending switch
        {
            "removed" => Accounts.RemoveAsync(TestPortal.Admin, PersonKey),
            "signed out" => Sessions.EndAsync(caller, sessionHash),
            "signed out at the provider" => Sessions.EndAllAsync(PersonKey, providerSession: null),
            "demoted" => Accounts.RecordPersonAsync(PersonKey, "ada", Role.Analyst),
            "refused" => Accounts.RecordPersonAsync(PersonKey, "ada", role: null),
            _ => throw new ArgumentOutOfRangeException(nameof(ending)),
        };
    }

    private async Task<List<string>> AccountKeysAsync() =>
        (await Accounts.ListAsync(TestPortal.Admin)).ConvertAll(account => account.Key);
}
