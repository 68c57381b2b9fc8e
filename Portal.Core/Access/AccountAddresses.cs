using Microsoft.EntityFrameworkCore;
using Portal.Core.Persistence;

namespace Portal.Core.Access;

internal static class AccountAddresses
{
    /// <summary>Null for a service, for somebody who has no access, and where the provider gave none.</summary>
    public static Task<string?> FindEmailAsync(this PortalDb db, string accountKey) =>
        db.Set<Account>()
            .Where(account => account.Key == accountKey && account.Role != null)
            .Select(account => account.Email)
            .SingleOrDefaultAsync();

    public static Task<List<string>> ListAdminEmailsAsync(this PortalDb db) =>
        db.Set<Account>()
            .Where(account => account.Role == Role.Admin && account.Email != null)
            .Select(account => account.Email!)
            .ToListAsync();
}
