using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using Portal.Api.Storage;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core;
using Portal.Core.Storage;
using static Portal.Api.Storage.UploadEndpoints;

namespace Portal.Cli.Storage;

/// <summary>Sends one file by the tus protocol. It waits out a cut, and the same command later goes on where it stopped.</summary>
internal sealed class ResumingUpload(PortalClient client, FileStream file, FilesAddress target, bool replace)
{
    /// <summary>Small enough for a proxy's limit on one request.</summary>
    private const int ChunkBytes = 64 << 20;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);
    private static readonly (string, string) Protocol = (VersionHeader, UploadEndpoints.Version);

    /// <returns>The file's address.</returns>
    public async Task<string> RunAsync()
    {
        var note = NotePath();
        var route = await FindEarlierAsync(note) ?? await BeginAsync(note);
        using var progress = new ProgressBar(file.Length);
        var (furthest, stuck) = (0L, Stopwatch.StartNew());
        while (true)
        {
            try
            {
                var upload = await client.GetAsync<FileUploadBody>(route);
                if (upload.Offset == upload.Size)
                {
                    Forget(note);
                    return upload.Address;
                }

                if (upload.Offset > furthest)
                    (furthest, stuck) = (upload.Offset, Stopwatch.StartNew());

                progress.MoveTo(upload.Offset);
                using var chunk = new Chunk(
                    file,
                    upload.Offset,
                    Math.Min(ChunkBytes, upload.Size - upload.Offset),
                    progress
                );
                await client.SendAsync(HttpMethod.Patch, route, chunk, Protocol, (OffsetHeader, $"{upload.Offset}"));
            }
            catch (CommandException error)
                when ((error.IsOutage || error.Status == HttpStatusCode.Conflict) && stuck.Elapsed < Patience)
            {
                await Task.Delay(RetryDelay, client.Interrupted);
            }
        }
    }

    private static string Base64(string text) => Convert.ToBase64String(Encoding.UTF8.GetBytes(text));

    private static void Forget(string note)
    {
        if (File.Exists(note))
            File.Delete(note);
    }

    /// <summary>Its name changes with the file, so that the bytes of two versions are never joined.</summary>
    private string NotePath()
    {
        var identity =
            $"{client.Target.Address} {target} {file.Name} {file.Length} {File.GetLastWriteTimeUtc(file.Name).Ticks}";
        var state = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return System.IO.Path.Combine(
            state,
            "portal-uploads",
            Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(identity)))
        );
    }

    private async Task<string?> FindEarlierAsync(string note)
    {
        if (!File.Exists(note) || !Guid.TryParse(await File.ReadAllTextAsync(note), out var id))
            return null;

        try
        {
            var upload = await client.GetAsync<FileUploadBody>($"{UploadEndpoints.Path}/{id}");
            Terminal.PrintMessage($"Going on with {target.Name} after {Wording.Size(upload.Offset)}.");
            return $"{UploadEndpoints.Path}/{id}";
        }
        catch (CommandException gone) when (gone.Status == HttpStatusCode.NotFound)
        {
            return null;
        }
    }

    private async Task<string> BeginAsync(string note)
    {
        var metadata = $"path {Base64($"{target}")},replace {Base64(replace ? "true" : "false")}";
        var headers = await client.SendAsync(
            HttpMethod.Post,
            UploadEndpoints.Path,
            null,
            Protocol,
            (LengthHeader, $"{file.Length}"),
            (MetadataHeader, metadata)
        );
        var id = headers.Location?.OriginalString.Split('/')[^1] ?? throw client.NotPortal();
        try
        {
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(note)!);
            await File.WriteAllTextAsync(note, id);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Without a home folder it still uploads, and only a second command starts anew.
        }

        return $"{UploadEndpoints.Path}/{id}";
    }

    private sealed class Chunk : HttpContent
    {
        private readonly FileStream _file;
        private readonly long _offset;
        private readonly long _length;
        private readonly ProgressBar _progress;

        public Chunk(FileStream file, long offset, long length, ProgressBar progress)
        {
            (_file, _offset, _length, _progress) = (file, offset, length, progress);
            Headers.ContentType = new(ChunkType);
        }

        protected override async Task SerializeToStreamAsync(Stream stream, TransportContext? context)
        {
            var buffer = new byte[1 << 20];
            for (var sent = 0L; sent < _length; )
            {
                var count = RandomAccess.Read(
                    _file.SafeFileHandle,
                    buffer.AsSpan(0, (int)Math.Min(buffer.Length, _length - sent)),
                    _offset + sent
                );
                if (count == 0)
                {
                    throw new CommandException(
                        $"`{_file.Name}` shrank during its upload: send it again when it is complete."
                    );
                }

                await stream.WriteAsync(buffer.AsMemory(0, count));
                _progress.Advance(count);
                sent += count;
            }
        }

        protected override bool TryComputeLength(out long length)
        {
            length = _length;
            return true;
        }
    }
}
