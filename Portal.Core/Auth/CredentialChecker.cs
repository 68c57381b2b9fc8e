using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.Auth;

/// <summary>A credential was rejected. The message tells its holder why, and never quotes it.</summary>
internal sealed class CredentialException(string message) : Exception(message);

/// <summary>Finds out from the database who holds a credential, in what role and teams. It caches nothing.</summary>
internal sealed class CredentialChecker(
    Database database,
    RememberedRoles roles,
    IOptions<JobOptions> jobs,
    TimeProvider clock,
    StartupToken? startupToken = null
)
{
    private const string SessionEnded = "Your sign-in has ended. Sign in again.";

    private static readonly TimeSpan LastUsedPrecision = TimeSpan.FromMinutes(5);

    /// <summary>Checks a credential, and records the use of the token behind it.</summary>
    /// <exception cref="CredentialException" />
    public async Task<Admission> CheckAsync(Credential credential)
    {
        var admission = await database.ReadAsync(db => CheckAsync(db, credential));
        if (admission.Token is { } token)
            await RecordUseAsync(token);

        return admission;
    }

    /// <summary>Checks a credential as part of a unit of work.</summary>
    /// <exception cref="CredentialException" />
    public async Task<Admission> CheckAsync(PortalDb db, Credential credential)
    {
        var admission = credential switch
        {
            SessionCredential session => await CheckSessionAsync(db, session.Hash),
            TokenCredential token => await CheckTokenAsync(db, token.Hash),
            ExternalCredential external => await CheckExternalAsync(db, external),
            _ => throw new ArgumentOutOfRangeException(nameof(credential)),
        };
        return admission with { Caller = admission.Caller with { Credential = credential } };
    }

    private static Task<Account?> FindAccountAsync(PortalDb db, string? key) =>
        db.Set<Account>().AsNoTracking().SingleOrDefaultAsync(account => account.Key == key);

    private async Task<Admission> CheckSessionAsync(PortalDb db, string hash)
    {
        var session = await db.Set<Session>().AsNoTracking().SingleOrDefaultAsync(session => session.Hash == hash);
        if (session is null || session.Expires <= clock.GetUtcNow())
            throw new CredentialException(SessionEnded);

        if (session.TokenHash is { } tokenHash)
        {
            var token = await CheckTokenAsync(db, tokenHash);
            return token.Expires < session.Expires ? token : token with { Expires = session.Expires };
        }

        var account = await FindAccountAsync(db, session.AccountKey);
        var person = account?.As(Role.Admin) ?? throw new CredentialException(SessionEnded);
        return new Admission(await WithTeamsAsync(db, person, account.Groups ?? []), session.Expires);
    }

    private async Task<Admission> CheckTokenAsync(PortalDb db, string hash)
    {
        if (hash == startupToken?.Hash)
            return StartupToken.Admission;

        var token = await db.Set<Token>()
            .AsNoTracking()
            .Include(token => token.Owner)
            .SingleOrDefaultAsync(token => token.Hash == hash);
        if (token is null)
        {
            throw new CredentialException(
                "That token is not valid. Check that you copied all of it, and that it has not been revoked."
            );
        }

        if (token.Expires <= clock.GetUtcNow())
            throw new CredentialException("That token has expired. Make a new one.");

        var caller = ToCaller(token.Owner, roles.ForToken(token.Owner, token.Role));
        if (caller.Role == Role.Analyst && jobs.Value.RunAs.Length == 0)
            throw new CredentialException(Tokens.AnalystsNeedRunAs);

        caller = await WithTeamsAsync(db, caller, roles.GroupsForToken(token.Owner));
        return new Admission(caller, token.Expires) { Token = token };
    }

    private async Task<Admission> CheckExternalAsync(PortalDb db, ExternalCredential credential)
    {
        var account = await FindAccountAsync(db, credential.AccountKey)
            ?? throw new CredentialException("Your account has been removed. Ask an admin.");
        var role = credential.Role is null ? roles.ForAccessToken(account) : new EffectiveRole(credential.Role);
        var groups = credential.Groups ?? roles.GroupsForAccessToken(account);
        return new Admission(await WithTeamsAsync(db, ToCaller(account, role), groups), credential.Expires);
    }

    private static async Task<Caller> WithTeamsAsync(PortalDb db, Caller caller, IReadOnlyList<string> groups) =>
        caller with
        {
            Teams = await db.TeamsOfAsync(caller.Key, groups),
        };

    private static Caller ToCaller(Account account, EffectiveRole effective)
    {
        if (effective.Role is not { } role)
        {
            var remedy = effective.Note ?? "Ask an admin.";
            throw new CredentialException($"That token's owner no longer has a role in Portal. {remedy}");
        }

        return new Caller(account.Key, account.Name, role) { RoleNote = effective.Note };
    }

    private async Task RecordUseAsync(Token token)
    {
        var now = clock.GetUtcNow();
        if (now - token.LastUsed <= LastUsedPrecision)
            return;

        await database.WriteAsync(db =>
            db.Set<Token>()
                .Where(stored => stored.Id == token.Id)
                .ExecuteUpdateAsync(set => set.SetProperty(stored => stored.LastUsed, now))
        );
    }
}
