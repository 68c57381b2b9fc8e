using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.Auth;

/// <summary>Stores the accounts of people and services.</summary>
internal sealed class Accounts(
    Database database,
    RightsWriter writer,
    AdmissionCache cache,
    AuditLog audit,
    TimeProvider clock
)
{
    /// <summary>
    /// Records a person's name, role, groups and address from the provider. Their sessions and tokens follow the role, and stop working
    /// if it is null.
    /// </summary>
    public async Task<Account> RecordPersonAsync(
        string key,
        string name,
        Role? role,
        IReadOnlyList<string>? groups = null,
        string? email = null
    )
    {
        var account = await SaveAsync(async db =>
        {
            var person = await db.FindAsync<Account>(key) ?? new Account { Key = key, IsService = false };
            person.Role = role;
            person.Groups = groups;
            person.Email = email;
            person.LastSignIn = clock.GetUtcNow();

            // A refused newcomer gets no account, so that they cannot occupy a name.
            if (role is null && person.Name.Length == 0)
                return person;

            await db.AssignNameAsync(person, name);
            if (db.Entry(person).State == EntityState.Detached)
                db.Add(person);

            return person;
        });
        cache.Clear();
        return account;
    }

    public Task<Account?> FindAsync(string key) =>
        database.ReadAsync(db => db.Set<Account>().SingleOrDefaultAsync(account => account.Key == key));

    /// <summary>The account that holds a name. If none does, a service account is made.</summary>
    public async Task<Account> GetOrAddByNameAsync(string name) =>
        await database.ReadAsync(db => db.FindAccountByNameAsync(name))
        ?? await SaveAsync(db => GetOrAddByNameAsync(db, name));

    public static async Task<Account> GetOrAddByNameAsync(PortalDb db, string name) =>
        await db.FindAccountByNameAsync(name) ?? await GetOrAddServiceAsync(db, name);

    /// <summary>A caller's own account. Only the built-in admin's is made on demand.</summary>
    public static Task<Account> GetOwnAsync(PortalDb db, Caller caller) =>
        caller.Key == Caller.BuiltInAdmin.Key
            ? GetOrAddServiceAsync(db, Caller.BuiltInAdmin.Name)
            : db.Set<Account>().SingleAsync(account => account.Key == caller.Key);

    public Task<List<Account>> ListAsync(Caller caller)
    {
        caller.Require(Role.Admin, "list the accounts");
        return database.ReadAsync(db => db.Set<Account>().OrderBy(account => account.FoldedName).ToListAsync());
    }

    /// <summary>Deletes the account with its sessions, tokens, secrets and shares. Its jobs stay.</summary>
    public async Task RemoveAsync(Caller caller, string key)
    {
        caller.Require(Role.Admin, "remove an account");
        await writer.WriteAsync(caller, async db =>
        {
            var account = await db.FindAsync<Account>(key)
                ?? throw new PortalException(Refusal.NotFound, "That account has already been removed.");
            audit.Add(db, caller, new AuditEvent("removed", "account", account.Name) { Before = new { account.Key } });
            await db.RemoveReaderAsync(key);
            return db.Remove(account);
        });
        cache.Clear();
    }

    private static async Task<Account> GetOrAddServiceAsync(PortalDb db, string name)
    {
        var key = Caller.Named(name, Role.Admin).Key;
        if (await db.FindAsync<Account>(key) is { } existing)
            return existing;

        // Each of a service's tokens and certificates states a role, so the account sets no limit.
        var service = new Account
        {
            Key = key,
            IsService = true,
            Role = Role.Admin,
        };
        await db.AssignNameAsync(service, name);
        db.Add(service);
        return service;
    }

    private Task<Account> SaveAsync(Func<PortalDb, Task<Account>> change) =>
        database.WriteAsync(async db =>
        {
            for (var retried = false; ; retried = true)
            {
                var account = await change(db);
                try
                {
                    await db.SaveChangesAsync();
                    return account;
                }
                catch (DbUpdateException error) when (!retried && db.IsDuplicate(error))
                {
                    // Another node has just made this account, or taken its name.
                    db.ChangeTracker.Clear();
                }
            }
        });
}
