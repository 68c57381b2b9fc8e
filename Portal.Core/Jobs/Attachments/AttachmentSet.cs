using System.Buffers;
using Portal.Core.Linux;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs.Attachments;

/// <summary>
/// The attachments of one submission, written to disk as they arrive. Disposal deletes them unless a job was recorded
/// with them.
/// </summary>
internal sealed class AttachmentSet(Guid key, string folder, SharedAttachments shared, JobOptions options) : IDisposable
{
    /// <summary>Ends the folder's name until all files have arrived, so that a restart finds cut uploads.</summary>
    public const string PartSuffix = ".part";

    private readonly List<Attachment> _files = [];
    private readonly string _finalFolder = folder;
    private string _folder = folder + PartSuffix;
    private bool _kept;

    /// <summary>Becomes the job's key.</summary>
    public Guid Key => key;

    public IReadOnlyList<Attachment> Files => _files;

    public async Task AddAsync(string name, Stream content, CancellationToken cancellation)
    {
        CheckName(name);
        var room = Math.Min(
            options.MaxAttachmentBytes,
            options.MaxTotalAttachmentBytes - _files.Sum(file => file.Size)
        );
        Directory.CreateDirectory(_folder);
        await using var file = new FileStream(
            Path.Combine(_folder, name),
            FileMode.CreateNew,
            FileAccess.Write,
            FileShare.None,
            bufferSize: 0
        );
        using var buffer = MemoryPool<byte>.Shared.Rent(1 << 16);
        while (await content.ReadAsync(buffer.Memory, cancellation) is > 0 and var read)
        {
            if (file.Position + read > room)
                throw TooLarge(name);

            await file.WriteAsync(buffer.Memory[..read], cancellation);
        }

        file.Flush(flushToDisk: true);
        _files.Add(new Attachment(name, file.Position));
    }

    /// <summary>Makes the files survive a power cut and, with a shared database, the loss of this node.</summary>
    /// <param name="transaction">The unit of work that the caller is in, if any.</param>
    public async Task SyncAsync(PortalDb? transaction = null)
    {
        if (_files.Count == 0)
            return;

        if (shared.InUse)
        {
            foreach (var file in _files)
            {
                await using var content = Open(file);
                await shared.StoreAsync(key, file.Name, content, transaction);
            }

            return;
        }

        Directory.Move(_folder, _finalFolder);
        _folder = _finalFolder;
        foreach (var path in (string[])[_folder, Path.GetDirectoryName(_folder)!])
        {
            using var handle = Libc.Open(path, Libc.ReadOnly);
            if (handle is null || Libc.Sync(handle) != 0)
                throw new IOException($"Cannot write {path} to disk.");
        }
    }

    public Stream Open(Attachment file) => File.OpenRead(Path.Combine(_folder, file.Name));

    public IReadOnlyList<AttachedFile> ForPlanning() =>
        _files.ConvertAll(file => new AttachedFile(file.Name, file.Size, () =>
            File.ReadAllBytesAsync(Path.Combine(_folder, file.Name))
        ));

    public void Keep() => _kept = !shared.InUse;

    public void Dispose()
    {
        if (!_kept && Directory.Exists(_folder))
            Directory.Delete(_folder, recursive: true);
    }

    private void CheckName(string name)
    {
        var mistake = AttachmentNames.MistakeIn(name)
            ?? (_files.Exists(file => file.Name == name) ? $"Two attachments are named `{name}`: rename one." : null);
        if (mistake is not null)
            throw new PortalException(Refusal.Malformed, mistake);

        if (_files.Count >= Limits.ListEntries)
        {
            throw new PortalException(
                Refusal.TooLarge,
                $"A job may have {Limits.ListEntries:N0} attachments: pack them into an archive."
            );
        }
    }

    private PortalException TooLarge(string name) =>
        new(
            Refusal.TooLarge,
            $"The attachment `{name}` is too large: one may have {Wording.Size(options.MaxAttachmentBytes)}, "
                + $"and all together {Wording.Size(options.MaxTotalAttachmentBytes)}. "
                + "Put it among your files with `portal files put`, and name it in `dependencies` as `files:PATH`."
        );
}
