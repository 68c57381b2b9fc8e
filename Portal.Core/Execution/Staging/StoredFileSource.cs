using Portal.Core.Access;
using Portal.Core.Files;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.Storage;

namespace Portal.Core.Execution.Staging;

/// <summary>Stages <c>files:PATH</c> as links, so that a file of any size costs the same.</summary>
internal sealed class StoredFileSource(
    Database database,
    RetryingJobStore jobStore,
    StoredContent content,
    StorageReach reach
)
{
    public async Task<IReadOnlyList<FoundFile>> FindAsync(Job job, WantedFile wanted, Fetch fetch)
    {
        try
        {
            var found = await jobStore.RetryAsync(
                () =>
                    database.ReadAsync(async db =>
                    {
                        if (PinnedFile.Parse(wanted.Uri) is { } pinned)
                            return await StoredContent.FindAsync(db, pinned);

                        var reader = await db.ReaderForAsync(
                            await db.ResubmitAsync(job),
                            new Identity(job.OwnerKey, job.User)
                        );
                        return await StoredContent.FindAsync(db, reader, job.OwnerKey, wanted.Uri);
                    }),
                fetch.Cancellation
            );
            return found.ConvertAll(each => Offer(each.Name, content.RequireIntact(each.File)));
        }
        catch (PortalException refused)
        {
            throw new FetchException(refused.Message, refused);
        }

        // A setup file is copied, since staging mends its line ends.
        FoundFile Offer(string name, string path) => new(name, path, async target =>
            {
                if (wanted.IsSetupFile || !reach.Includes(job))
                {
                    using var source = File.OpenHandle(path);
                    await FileCopy.RunAsync(source, path, target, fetch);
                }
                else
                {
                    File.CreateSymbolicLink(target, path);
                }
            });
    }
}
