using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs.Search;

/// <summary>Which part of a list to read.</summary>
/// <param name="CountUpTo">Where counting stops. Null counts every match, which is slow if there are many.</param>
internal sealed record JobSlice(int Skip, int Take, int? CountUpTo = null);

/// <param name="HasMore">Whether counting stopped at <paramref name="Total"/>, with matches left.</param>
internal sealed record JobPage(IReadOnlyList<Job> Jobs, int Total, bool HasMore);

/// <summary>Lists the jobs that a caller may see, for the pages and the API alike.</summary>
internal sealed class JobSearch(Database database, IOptions<AccessOptions> access)
{
    private const int BatchSize = 500;

    public Task<JobPage> SearchAsync(Caller caller, JobFilter filter, JobOrder order, JobSlice slice) =>
        database.ReadAsync(async db =>
        {
            var matches = await JobMatches.FindAsync(await SearchConditions.CreateAsync(db, caller, filter));

            // Read one extra row to learn whether another page follows, which a capped count cannot tell.
            var numbers = await matches.ReadPageAsync(order, slice.Skip, slice.Take + 1);
            var jobs = await LoadAsync(db, caller, [.. numbers.Take(slice.Take)], CancellationToken.None);

            var isPastTheEnd = numbers.Count == 0 && slice.Skip > 0;
            var seen = isPastTheEnd ? 0 : slice.Skip + numbers.Count;
            if (numbers.Count <= slice.Take && !isPastTheEnd)
                return new JobPage(jobs, seen, HasMore: false);

            var counted = await matches.CountAsync(slice.CountUpTo + 1);
            var atLeast = Math.Max(counted, seen);
            var hasMore = counted > slice.CountUpTo;
            return new JobPage(jobs, hasMore ? atLeast - 1 : atLeast, hasMore);
        });

    /// <summary>Every match. Only their numbers are held at once, and a slow reader keeps no query open.</summary>
    public async IAsyncEnumerable<Job> ReadAllAsync(
        Caller caller,
        JobFilter filter,
        JobOrder order,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var numbers = await database.ReadAsync(async db =>
        {
            var conditions = await SearchConditions.CreateAsync(db, caller, filter);
            return await order.Sort(conditions.FindAll()).Select(job => job.Number).ToListAsync(cancellation);
        });
        foreach (var batch in numbers.Chunk(BatchSize))
        {
            foreach (var job in await database.ReadAsync(db => LoadAsync(db, caller, batch, cancellation)))
                yield return job;
        }
    }

    private async Task<List<Job>> LoadAsync(PortalDb db, Caller caller, long[] numbers, CancellationToken cancellation)
    {
        if (numbers.Length == 0)
            return [];

        var jobs = await db.Set<Job>()
            .Where(job => EF.Parameter(numbers).Contains(job.Number))
            .ToDictionaryAsync(job => job.Number, cancellation);

        // Clean-up may have deleted some of them since their numbers were read.
        return
        [
            .. numbers
                .Select(jobs.GetValueOrDefault)
                .OfType<Job>()
                .Select(job => job.RedactedFor(caller, access.Value)),
        ];
    }
}
