using Microsoft.EntityFrameworkCore;
using Portal.Core.Persistence;

namespace Portal.Core.Access;

/// <summary>Whom an account's new jobs are shared with. Nearly every submission asks.</summary>
internal sealed class DefaultShares(Database database)
{
    private readonly KnownAbsence _ofAnybody = new(database, db =>
        db.Set<Account>().AnyAsync(account => account.DefaultShares != null)
    );

    // Not static, since a compiled query serves one provider only.
    private readonly Func<PortalDb, string, Task<IReadOnlyList<string>?>> _readKeys = EF.CompileAsyncQuery(
        (PortalDb db, string key) =>
            db.Set<Account>()
                .Where(account => account.Key == key)
                .Select(account => account.DefaultShares)
                .FirstOrDefault()
    );

    public async Task<List<Identity>> ReadAsync(PortalDb db, string accountKey) =>
        await _ofAnybody.IsAbsentAsync(db) ? [] : await db.LoadGranteesAsync(await _readKeys(db, accountKey));

    public void Set(Account account, IReadOnlyList<Identity> readers)
    {
        _ofAnybody.Forget();
        account.DefaultShares = readers.Count > 0 ? [.. readers.Select(reader => reader.Key)] : null;
    }
}
