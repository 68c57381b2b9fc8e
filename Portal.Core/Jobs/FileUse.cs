using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs.Search;
using Portal.Core.Persistence;
using Portal.Core.Storage;

namespace Portal.Core.Jobs;

/// <summary>A <c>files:</c> address that an unfinished job names.</summary>
/// <param name="AreaKey">Null for a pinned file, whose <paramref name="Path"/> is its term.</param>
internal sealed record FileUse(string JobId, bool IsWaiting, string? AreaKey, string Path)
{
    /// <summary>A batch stands for its rows, which name the same.</summary>
    public static async Task<List<FileUse>> LoadAllAsync(PortalDb db)
    {
        var named = await (
            from job in db.Set<Job>()
            where JobStates.Unfinished.Contains(job.State) && job.BatchNumber == null
            from term in job.Terms
            where term.Kind == TermKind.File
            select new
            {
                job.Id,
                job.OwnerKey,
                job.Started,
                term.Text,
            }
        ).ToListAsync();
        var teams = await db.Set<Team>().ToDictionaryAsync(team => team.FoldedName, team => team.Key);
        return named.ConvertAll(use =>
            FilesAddress.TryParse(FilesAddress.Scheme + use.Text) is { } address
                ? new FileUse(
                    use.Id,
                    use.Started is null,
                    address.Team is null ? use.OwnerKey : teams.GetValueOrDefault(address.Team, ""),
                    address.Path
                )
                : new FileUse(use.Id, use.Started is null, null, use.Text)
        );
    }

    public bool Holds(StoredFile file) =>
        AreaKey is null ? Path == new PinnedFile(file.Key, "").Term : AreaKey == file.AreaKey && file.IsAtOrBelow(Path);
}
