namespace Portal.Core.Persistence;

internal enum DatabaseProvider
{
    Sqlite,
    Postgres,
    MySql,
}

/// <summary>The settings under <c>Portal:Database</c>.</summary>
internal sealed class DatabaseOptions
{
    public const string Section = "Portal:Database";

    public DatabaseProvider Provider { get; set; }

    /// <summary>For SQLite, empty means <c>portal.db</c> in the data folder.</summary>
    public string ConnectionString { get; set; } = "";
}
