using Portal.Core;
using Portal.Core.Moving;
using Portal.Core.Persistence;
using Portal.Core.Persistence.Sqlite;
using Portal.Testing;

namespace Portal.Tests.Support;

/// <summary>Migrating takes longer than most tests, so it is done once, and each test gets a copy.</summary>
internal static class EmptyDatabase
{
    private static readonly Lazy<Task<byte[]>> Sqlite = new(async () =>
    {
        using var temp = new TempFolder();
        await MigrateAsync(temp, new DatabaseOptions());
        return await File.ReadAllBytesAsync(temp.PathOf(SqliteEngine.FileName));
    });

    private static readonly Lazy<Task<string[]>> Shared = new(async () =>
    {
        using var temp = new TempFolder();
        var settings = await SharedDatabases.CreateAsync();
        await MigrateAsync(temp, OptionsOf(settings));
        return settings;
    });

    /// <summary>Makes one of the run's default kind, and returns the settings that point Portal at it.</summary>
    public static async Task<string[]> CreateAsync(string dataFolder)
    {
        if (SharedDatabases.Default is { } provider)
            return await (await SharedDatabases.ServerAsync(provider)).CopyDatabaseAsync(await Shared.Value);

        Directory.CreateDirectory(dataFolder, DataFolder.PassThrough);
        await File.WriteAllBytesAsync(Path.Combine(dataFolder, SqliteEngine.FileName), await Sqlite.Value);
        return [];
    }

    public static DatabaseOptions OptionsOf(string[] settings) =>
        new()
        {
            Provider = Enum.Parse<DatabaseProvider>(settings[0].Split('=')[1]),
            ConnectionString = SharedDatabases.ConnectionStringOf(settings),
        };

    private static async Task MigrateAsync(TempFolder folder, DatabaseOptions options)
    {
        using var data = DataFolder.Open(folder.Path);
        using var database = new OpenDatabase(data, options);
        await database.Engine.MigrateAsync(CancellationToken.None);
    }
}
