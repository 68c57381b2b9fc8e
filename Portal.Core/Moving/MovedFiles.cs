using Microsoft.EntityFrameworkCore;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Persistence;

namespace Portal.Core.Moving;

/// <summary>What a server on SQLite keeps in its data folder, and nodes keep in the database that they share.</summary>
internal sealed class MovedFiles(DataFolder data)
{
    private string Attachments => data.PathOf(AttachmentStore.FolderName);

    /// <returns>The number of attachments.</returns>
    public async Task<int> PutIntoAsync(PortalDb target, SharedAttachments shared, CancellationToken cancellation)
    {
        if (File.Exists(data.PathOf(StartupToken.FileName)))
            await AddSecretAsync(target, StartupToken.FileName, data.PathOf(StartupToken.FileName));

        // The keys that protect sign-ins.
        foreach (var key in Directory.GetFiles(data.PrivateFolder("keys"), "key-*.xml"))
            await AddSecretAsync(target, Path.GetFileName(key), key);

        var count = 0;
        foreach (var folder in Directory.Exists(Attachments) ? Directory.EnumerateDirectories(Attachments) : [])
        {
            if (!Guid.TryParseExact(Path.GetFileName(folder), "N", out var jobKey))
                continue;

            foreach (var file in Directory.EnumerateFiles(folder))
            {
                cancellation.ThrowIfCancellationRequested();
                await using var content = File.OpenRead(file);
                await shared.StoreAsync(jobKey, Path.GetFileName(file), content, target);
                count++;
            }
        }

        return count;
    }

    /// <returns>The number of attachments.</returns>
    public async Task<int> TakeFromAsync(PortalDb source, SharedAttachments shared, CancellationToken cancellation)
    {
        var jobs = await source
            .Set<Job>()
            .Where(job => job.AttachmentsKey == null)
            .Select(job => new { job.Key, job.Details.Attachments })
            .AsAsyncEnumerable()
            .Where(job => job.Attachments.Count > 0)
            .ToListAsync(cancellation);
        var count = 0;
        foreach (var (key, attachment) in jobs.SelectMany(job => job.Attachments, (job, file) => (job.Key, file)))
        {
            var folder = Directory.CreateDirectory(
                Path.Combine(data.PrivateFolder(AttachmentStore.FolderName), $"{key:N}")
            );

            // An earlier SQLite database may still need the file that is there, so only a whole copy replaces it.
            var partial = folder.FullName + AttachmentSet.PartSuffix;
            await using var file = File.Create(partial);
            if (await shared.TryCopyAsync(key, attachment, file, cancellation))
            {
                file.Flush(flushToDisk: true);
                File.Move(partial, Path.Combine(folder.FullName, attachment.Name), overwrite: true);
                count++;
            }

            File.Delete(partial);
        }

        return count;
    }

    private static async Task AddSecretAsync(PortalDb target, string name, string path)
    {
        await target.Set<SharedSecret>().Where(secret => secret.Name == name).ExecuteDeleteAsync();
        target.Add(new SharedSecret(name, (await File.ReadAllTextAsync(path)).Trim()));
        await target.SaveChangesAsync();
    }
}
