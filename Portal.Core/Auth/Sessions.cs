using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Persistence;

namespace Portal.Core.Auth;

/// <summary>Opens, finds and ends browsers' sessions. Knowing a session's key authenticates its holder.</summary>
internal sealed class Sessions(
    Database database,
    RightsWriter writer,
    AdmissionCache cache,
    AuditLog audit,
    IOptions<AccessOptions> options,
    TimeProvider clock
)
{
    public const string AuditKind = "sign-in";

    /// <param name="how">For the audit log, such as "With a token, from 192.0.2.1".</param>
    public Task<(string Key, DateTimeOffset Expires)> OpenAsync(Caller caller, Session session, string how) =>
        writer.WriteAsync(caller, async db =>
        {
            var key = TokenSecrets.Create();
            var now = clock.GetUtcNow();
            var expires = now.AddHours(options.Value.SessionHours);
            await db.Set<Session>().Where(old => old.Expires < now).ExecuteDeleteAsync();
            db.Add(session with { Hash = TokenSecrets.Hash(key), Expires = expires });
            audit.Add(db, caller, new AuditEvent("started", AuditKind) { Note = how, After = new { caller.Role } });
            return (key, expires);
        });

    /// <summary>Null once it has expired or ended.</summary>
    public Task<Session?> FindAsync(string hash)
    {
        var now = clock.GetUtcNow();
        return database.ReadAsync(db =>
            db.Set<Session>().SingleOrDefaultAsync(session => session.Hash == hash && session.Expires > now)
        );
    }

    public async Task EndAsync(Caller caller, string hash)
    {
        await database.WriteAsync(async db =>
        {
            if (await db.Set<Session>().Where(session => session.Hash == hash).ExecuteDeleteAsync() > 0)
                audit.Add(db, caller, new AuditEvent("ended", AuditKind));

            return await db.SaveChangesAsync();
        });
        cache.Clear();
    }

    /// <summary>
    /// For back-channel logout: ends a person's sessions that came from one provider session, or all if none is named.
    /// </summary>
    /// <param name="accountKey">Null if the provider names only its session.</param>
    public async Task EndAllAsync(string? accountKey, string? providerSession)
    {
        await database.WriteAsync(async db =>
        {
            var open = await db.Set<Session>()
                .Where(session =>
                    session.AccountKey != null && (accountKey == null || session.AccountKey == accountKey)
                )
                .ToListAsync();
            foreach (var ended in open.Where(IsMeant).GroupBy(session => session.AccountKey!))
            {
                db.RemoveRange(ended);
                if (await db.FindAsync<Account>(ended.Key) is { } person)
                {
                    audit.Add(
                        db,
                        new Identity(person.Key, person.Name),
                        new AuditEvent("ended", AuditKind) { Note = "At the provider" }
                    );
                }
            }

            return await db.SaveChangesAsync();
        });
        cache.Clear();

        // A session for which the provider gave no id may stem from any of that person's.
        bool IsMeant(Session session) =>
            providerSession is not null && session.Claims?.GetValueOrDefault("sid") is { } ids
                ? ids.Contains(providerSession)
                : accountKey is not null;
    }
}
