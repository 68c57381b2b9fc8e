using System.Runtime.CompilerServices;
using Microsoft.Data.Sqlite;
using Portal.Core.Files;

namespace Portal.Core.Backups;

/// <summary>What a backup needs to know of a job.</summary>
/// <param name="Archive">Null until it has been written.</param>
internal sealed record BackedUpJob(string Id, Guid Key, int Attachments, bool HasFolder, FileAddress? Archive)
{
    /// <summary>By plain SQL, since the database may be of an earlier release, and is not to be migrated.</summary>
    public static async IAsyncEnumerable<BackedUpJob> ReadAllAsync(
        string databaseFile,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        await using var connection = await SqliteFile.OpenAsync(databaseFile, cancellation);
        await using var probe = new SqliteCommand(
            "SELECT 1 FROM pragma_table_info('Jobs') WHERE name = 'AttachmentsKey'",
            connection
        );

        // A retry, or a row of a batch, has no attachments of its own.
        var hasOwn = await probe.ExecuteScalarAsync(cancellation) is null ? "true" : "AttachmentsKey IS NULL";
        await using var query = new SqliteCommand(
            $"""
            SELECT "Id", "Key", iif({hasOwn}, json_array_length("Attachments"), 0), "HasFolder",
                iif("IsArchived", "ArchiveLocation", NULL)
            FROM "Jobs" JOIN "JobDetails" ON "JobNumber" = "Number"
            ORDER BY "Number"
            """,
            connection
        );
        await using var row = await query.ExecuteReaderAsync(cancellation);
        while (await row.ReadAsync(cancellation))
        {
            var archive = row.GetValue(4) is string location ? FileAddress.Parse(location) : null;
            yield return new BackedUpJob(row.GetString(0), row.GetGuid(1), row.GetInt32(2), row.GetBoolean(3), archive);
        }
    }
}
