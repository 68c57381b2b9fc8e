using System.Security.Cryptography;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Linux;
using Portal.Core.Persistence;

namespace Portal.Core.Secrets;

/// <summary>
/// The keys that this server has: those in its settings, and those in its key file, one to a line. The file is read
/// for each use, so putting it back needs no restart.
/// </summary>
internal sealed class KeyRing(DataFolder data, Database database, IOptions<SecretOptions> options)
{
    public const string FileName = "secrets.key";

    private string FilePath => data.PathOf(FileName);

    /// <summary>The key in the settings, if there is one.</summary>
    public EncryptionKey? Configured => options.Value.Key.Length > 0 ? new EncryptionKey(options.Value.Key) : null;

    public EncryptionKey? Find(string id) =>
        options
            .Value.OldKeys.Prepend(options.Value.Key)
            .Concat(ReadFile())
            .Where(SecretOptions.IsKey)
            .Select(text => new EncryptionKey(text))
            .FirstOrDefault(key => key.Id == id);

    /// <summary>Null if its key is missing, or its value damaged.</summary>
    public string? TryDecrypt(Secret secret) => Find(secret.KeyId)?.TryDecrypt(secret);

    /// <summary>Null if the secret can be read.</summary>
    public string? FaultOf(Secret secret)
    {
        if (Find(secret.KeyId) is not { } key)
            return MissingKey(secret.KeyId);

        return key.TryDecrypt(secret) is null ? "Its stored value is damaged: set it again." : null;
    }

    public string MissingKey(string id)
    {
        using var file = Libc.Open(FilePath, Libc.ReadOnly);
        var remedy = file is null && File.Exists(FilePath) ? "let the server's account read" : "put back";
        return $"This server lacks the key `{id}` that the secrets are encrypted with. Nothing is lost: ask an admin to "
            + $"{remedy} {FilePath}, or to give that key as {SecretOptions.Section}:Key, which must be the same on all nodes.";
    }

    /// <summary>
    /// The key to encrypt with. It locks the choice until the transaction ends, so no rotation misses the new value.
    /// </summary>
    public async Task<EncryptionKey> LockForWritingAsync(PortalDb db)
    {
        var active = await LockActiveAsync(db);
        if (Find(active.KeyId) is { } key)
            return key;

        // Values under two keys, of which no server has both, could never be read together.
        if (await db.Set<Secret>().AnyAsync())
            throw new PortalException(Refusal.Unavailable, MissingKey(active.KeyId));

        key = await NextAsync();
        active.KeyId = key.Id;
        return key;
    }

    public static async Task<ActiveKey> LockActiveAsync(PortalDb db)
    {
        await db.Set<ActiveKey>().ExecuteUpdateAsync(set => set.SetProperty(row => row.KeyId, row => row.KeyId));
        return await db.Set<ActiveKey>().SingleAsync();
    }

    /// <summary>The key to change to: the one in the settings, or else a new one in the key file.</summary>
    public async Task<EncryptionKey> NextAsync()
    {
        if (Configured is { } configured)
            return configured;

        if (database.Shared is { } shared && await shared.HasSeveralNodesAsync(CancellationToken.None))
        {
            throw new PortalException(
                Refusal.Invalid,
                "The other nodes could not read a key in this one's data folder. "
                    + $"Ask an admin to give every node the same {SecretOptions.Section}:Key."
            );
        }

        return AddToFile();
    }

    /// <summary>Makes a key, which is on disk when this returns. Earlier ones stay, since backups need them.</summary>
    private EncryptionKey AddToFile()
    {
        var text = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));
        try
        {
            // A line that a crash or an editor left unfinished must not run into this one.
            var separator = File.Exists(FilePath) && !File.ReadAllText(FilePath).EndsWith('\n') ? "\n" : "";
            using (var file = new FileStream(FilePath, DataFolder.PrivateFile(FileMode.Append)))
            {
                file.Write(System.Text.Encoding.ASCII.GetBytes($"{separator}{text}\n"));
                file.Flush(flushToDisk: true);
            }

            using var folder = Libc.Open(data.Path, Libc.ReadOnly);
            if (folder is null || Libc.Sync(folder) != 0)
                throw new IOException("Its folder could not be written to the disk.");

            return new EncryptionKey(text);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new PortalException(Refusal.Unavailable, $"Cannot write the key {FilePath}: {error.Message}", error);
        }
    }

    private IEnumerable<string> ReadFile()
    {
        // Not File.ReadAllLines, whose lock would fail while a key is being added.
        using var handle = Libc.Open(FilePath, Libc.ReadOnly);
        if (handle is null)
            yield break;

        using var reader = new StreamReader(new FileStream(handle, FileAccess.Read));
        while (reader.ReadLine() is { } line)
            yield return line;
    }
}
