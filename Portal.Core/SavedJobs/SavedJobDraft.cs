using System.Collections.Immutable;
using System.Security.Cryptography;
using Portal.Core.Jobs;

namespace Portal.Core.SavedJobs;

/// <summary>A definition that is to be saved, with the bytes of those of its files that are new.</summary>
internal sealed record SavedJobDraft(SavedJobDefinition Definition)
{
    /// <summary>They are held in memory and kept in the database, and each run gets a copy.</summary>
    public const int MaxFileBytes = 32 << 20;

    /// <summary>By <see cref="SavedFile.Sha256"/>.</summary>
    public ImmutableDictionary<string, byte[]> Contents { get; private init; } = [];

    /// <summary>The most that it may be trusted with, which is less for what was taken from an analyst's work.</summary>
    public Trust Trust { get; init; } = Trust.Admin;

    /// <summary>The revision that the change was made to, or 0 for a new saved job. Null replaces whatever is there.</summary>
    public int? BasedOn { get; init; }

    /// <summary>For the list of revisions, such as "Restored revision 3".</summary>
    public string? Note { get; init; }

    public static PortalException TooLarge()
    {
        var message =
            $"A saved job's files may have {Wording.Size(MaxFileBytes)} together: put the large ones among your files, and name them as `files:PATH`.";
        return new PortalException(Refusal.TooLarge, message) { Problems = [new Problem("files", message)] };
    }

    public SavedJobDraft WithFile(string name, byte[] bytes)
    {
        var file = new SavedFile(name, bytes.Length, Convert.ToHexStringLower(SHA256.HashData(bytes)));
        return WithStoredFile(file) with { Contents = Contents.SetItem(file.Sha256, bytes) };
    }

    /// <summary>For a file whose bytes the saved job has already.</summary>
    public SavedJobDraft WithStoredFile(SavedFile file) =>
        this with
        {
            Definition = Definition with { Files = [.. Definition.Files, file] },
        };
}
