using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using Portal.Core.Persistence;

namespace Portal.Core.Secrets;

/// <summary>Says at start if a key is missing. The server runs on, since most jobs need no secret.</summary>
internal sealed partial class KeyCheck(Database database, KeyRing keys, ILogger<KeyCheck> logger)
{
    public async Task RunAsync(CancellationToken cancellation)
    {
        var used = await database.ReadAsync(db =>
            db.Set<Secret>().Select(secret => secret.KeyId).Distinct().ToListAsync(cancellation)
        );
        foreach (var id in used.Where(id => keys.Find(id) is null))
            LogMissing(keys.MissingKey(id));

        if (keys.Configured is { } configured && used.Exists(id => id != configured.Id && keys.Find(id) is not null))
            LogNotRotated();
    }

    [LoggerMessage(
        LogLevel.Warning,
        "Secrets are still encrypted with another key than Portal:Secrets:Key. Keep that one until you have run `portal secret rotate-key`."
    )]
    private partial void LogNotRotated();

    [LoggerMessage(LogLevel.Error, "Jobs that need secrets are refused. {Cause}")]
    private partial void LogMissing(string cause);
}
