using Microsoft.Extensions.DependencyInjection;

namespace Portal.Core.Storage;

/// <summary>The settings under <c>Portal:Storage</c>. Their defaults are in appsettings.json.</summary>
internal sealed class StorageOptions
{
    private const string Section = "Portal:Storage";

    /// <summary>Where the file areas and the datasets lie. Empty for <c>storage</c> in the data folder.</summary>
    public string Root { get; set; } = "";

    /// <summary>What the files of one person or team may add up to.</summary>
    public long QuotaBytes { get; set; }

    public static void AddTo(IServiceCollection services) =>
        services
            .AddOptions<StorageOptions>()
            .BindConfiguration(Section)
            .Validate(o => o.Root.Length == 0 || Path.IsPathRooted(o.Root), $"Set {Section}:Root to an absolute path.")
            .Validate(o => o.QuotaBytes >= 0, $"Set {Section}:QuotaBytes to 0 or more.")
            .ValidateOnStart();
}
