using Microsoft.EntityFrameworkCore;
using Portal.Core.Differences;
using Portal.Core.Persistence;

namespace Portal.Core.SavedJobs;

/// <summary>Reads what is stored beside a saved job. It checks no rights.</summary>
internal static class SavedJobRecords
{
    public static async Task<byte[]> ReadAsync(this PortalDb db, SavedJob saved, SavedFile file)
    {
        var parts = await db.Set<SavedJobContent>()
            .Where(content => content.SavedJobNumber == saved.Number && content.Sha256 == file.Sha256)
            .OrderBy(content => content.Part)
            .Select(content => content.Bytes)
            .ToListAsync();
        if (parts.Count == 0)
            throw new PortalException(Refusal.NotFound, $"The saved job `{saved.Id}` has just been deleted.");

        using var whole = new MemoryStream();
        parts.ForEach(part => whole.Write(part));
        return whole.ToArray();
    }

    /// <summary>Null for a file that is too long to show, or is no text.</summary>
    public static async Task<string?> ReadTextAsync(this PortalDb db, SavedJob saved, SavedFile file) =>
        file.Size <= FileText.MaxBytes ? FileText.Of(await db.ReadAsync(saved, file)) : null;

    public static async Task<SavedJobRevision> GetRevisionAsync(this PortalDb db, SavedJob saved, int revision) =>
        await db.Set<SavedJobRevision>()
            .SingleOrDefaultAsync(found => found.SavedJobNumber == saved.Number && found.Revision == revision)
        ?? throw new PortalException(
            Refusal.NotFound,
            $"`{saved.Id}` has the revisions 1 to {saved.Revision}, and no revision {revision}."
        );
}
