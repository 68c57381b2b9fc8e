using System.Text.Json;

namespace Portal.Hosting;

/// <summary>Portal's settings, as appsettings.json lists them. The framework silently ignores any other key.</summary>
internal static partial class KnownSettings
{
    private const string Root = "Portal";

    /// <summary>By their full keys, such as <c>Portal:Jobs:MaxRunning</c>.</summary>
    public static IReadOnlyDictionary<string, JsonElement> Defaults { get; } = Read();

    /// <summary>
    /// Treats a list setting given without an index, as in <c>--Portal:Files:AllowedRoots=/srv</c>, as one more entry.
    /// </summary>
    public static void AcceptSingleEntries(ConfigurationManager settings)
    {
        foreach (var key in Defaults.Keys.Where(key => IsList(key) && !string.IsNullOrEmpty(settings[key])))
            settings[$"{key}:single"] = settings[key];
    }

    /// <summary>A warning, not an error, so that one file can serve two versions during an upgrade.</summary>
    public static void WarnOfUnknown(IConfiguration settings, ILogger logger)
    {
        var given = settings
            .GetSection(Root)
            .AsEnumerable()
            .Where(setting => setting.Key != Root && !string.IsNullOrEmpty(setting.Value))
            .Select(setting => setting.Key);
        var unknown = given.Where(key => !Defaults.ContainsKey(key) && !IsInList(key));
        foreach (var key in unknown)
            LogUnknown(logger, key);
    }

    private static bool IsInList(string key) =>
        ConfigurationPath.GetParentPath(key) is { } parent && (IsList(parent) || IsInList(parent));

    private static bool IsList(string key) => Defaults.GetValueOrDefault(key).ValueKind == JsonValueKind.Array;

    private static Dictionary<string, JsonElement> Read()
    {
        var lenient = new JsonDocumentOptions
        {
            CommentHandling = JsonCommentHandling.Skip,
            AllowTrailingCommas = true,
        };
        var file = JsonElement.Parse(
            File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "appsettings.json")),
            lenient
        );
        return Flatten(Root, file.GetProperty(Root)).ToDictionary(StringComparer.OrdinalIgnoreCase);
    }

    private static IEnumerable<(string Key, JsonElement Value)> Flatten(string key, JsonElement value) =>
        value.ValueKind == JsonValueKind.Object
            ? value.EnumerateObject().SelectMany(member => Flatten($"{key}:{member.Name}", member.Value))
            : [(key, value)];

    [LoggerMessage(
        LogLevel.Warning,
        "There is no setting {Key}, so it has no effect. Check its spelling against appsettings.json."
    )]
    private static partial void LogUnknown(ILogger logger, string key);
}
