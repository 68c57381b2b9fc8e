using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Auth;

/// <summary>
/// Runs the writes that change who has rights. An open page or the <see cref="AdmissionCache"/> can hold a caller
/// whose rights ended seconds ago, so each write checks the caller's credential again in its own transaction.
/// </summary>
internal sealed class RightsWriter(
    Database database,
    CredentialChecker credentials,
    AdmissionCache cache,
    TimeProvider clock
)
{
    private const string RightsChanged = "Your rights have changed. Sign in again.";

    /// <summary>Checks the caller, runs <paramref name="change"/>, and saves what it changed.</summary>
    /// <exception cref="PortalException">The caller no longer has the rights that they were admitted with.</exception>
    public Task<T> WriteAsync<T>(Caller caller, Func<PortalDb, Task<T>> change) =>
        CheckedAsync(caller, check => database.WriteAsync(async db =>
            {
                await using var transaction = await db.Database.BeginTransactionAsync();
                await check(db);

                var result = await change(db);
                await db.SaveChangesAsync();
                await transaction.CommitAsync();
                return result;
            }));

    /// <summary>The same, for a write that has a transaction of its own.</summary>
    /// <param name="write">Gets the check, and must call it inside that transaction.</param>
    public async Task<T> CheckedAsync<T>(Caller caller, Func<Func<PortalDb, Task>, Task<T>> write)
    {
        try
        {
            // Before the write, so that other writers do not wait for the network.
            if (caller.Credential is ExternalCredential { VerifyWithIssuer: { } verify })
                await verify();

            return await write(async db =>
            {
                await LockAsync(db, caller);
                await VerifyAsync(db, caller);
            });
        }
        catch (CredentialException rejected)
        {
            // The cache may be what admitted this caller.
            cache.Clear();
            throw new PortalException(Refusal.Forbidden, rejected.Message);
        }
    }

    /// <summary>
    /// Locks the rows that the caller's rights rest on, with updates that change nothing. A sign-out, revocation or
    /// removal on another node then commits either before the check or after the write.
    /// </summary>
    private static async Task LockAsync(PortalDb db, Caller caller)
    {
        // The account comes first, as it does when its removal cascades, so that the two cannot deadlock.
        await db.Set<Account>()
            .Where(account => account.Key == caller.Key)
            .ExecuteUpdateAsync(set => set.SetProperty(account => account.Role, account => account.Role));

        var tokenHash = (caller.Credential as TokenCredential)?.Hash;
        if (caller.Credential is SessionCredential { Hash: var sessionHash })
        {
            var sessions = db.Set<Session>().Where(session => session.Hash == sessionHash);
            await sessions.ExecuteUpdateAsync(set => set.SetProperty(row => row.Expires, row => row.Expires));
            tokenHash = await sessions.Select(session => session.TokenHash).SingleOrDefaultAsync();
        }

        if (tokenHash is not null)
        {
            await db.Set<Token>()
                .Where(token => token.Hash == tokenHash)
                .ExecuteUpdateAsync(set => set.SetProperty(token => token.Expires, token => token.Expires));
        }
    }

    private async Task VerifyAsync(PortalDb db, Caller caller)
    {
        var current = await FindCurrentAsync(db, caller);
        if (current is null || current.Key != caller.Key || current.Role < caller.Role)
            throw new CredentialException(RightsChanged);

        // An admin has no right that rests on a team.
        if (
            caller is { Credential: not null, IsAdmin: false }
            && caller.Teams.FirstOrDefault(team => !current.IsIn(team.Key)) is { } left
        )
        {
            throw new CredentialException($"You have just left the team `{left.Name}`. Try again.");
        }
    }

    private async Task<Caller?> FindCurrentAsync(PortalDb db, Caller caller)
    {
        if (caller.Credential is { } credential)
        {
            var admission = await credentials.CheckAsync(db, credential);
            return admission.Expires > clock.GetUtcNow() ? admission.Caller : null;
        }

        if (caller.Key == Caller.BuiltInAdmin.Key)
            return Caller.BuiltInAdmin;

        // A person who has just come back from the provider has an account, but no session yet.
        var account = await db.FindAsync<Account>(caller.Key);
        return account?.As(caller.Role);
    }
}
