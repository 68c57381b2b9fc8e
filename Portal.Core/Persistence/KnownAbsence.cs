namespace Portal.Core.Persistence;

/// <summary>
/// Remembers that the database has no row of some kind, so that a site which does not use a feature pays no query for
/// each job. It never remembers that of a shared database, to which another node may add one.
/// </summary>
internal sealed class KnownAbsence(Database database, Func<PortalDb, Task<bool>> anyExists)
{
    private const int Unknown = 0;
    private const int Absent = 1;
    private const int Possible = 2;

    private int _state = database.Shared is null ? Unknown : Possible;

    public async ValueTask<bool> IsAbsentAsync(PortalDb db)
    {
        if (Volatile.Read(ref _state) == Unknown)
            Interlocked.CompareExchange(ref _state, await anyExists(db) ? Possible : Absent, Unknown);

        return Volatile.Read(ref _state) == Absent;
    }

    /// <summary>Call it before such a row is saved.</summary>
    public void Forget() => Volatile.Write(ref _state, Possible);
}
