using Microsoft.Extensions.DependencyInjection;

namespace Portal.Core.Secrets;

/// <summary>The settings under <c>Portal:Secrets</c>. Their defaults are in appsettings.json.</summary>
internal sealed class SecretOptions
{
    public const string Section = "Portal:Secrets";

    private const int MinKeyLength = 32;
    private const string KeyRule = "32 or more random characters, as from `openssl rand -base64 32`";

    /// <summary>Empty means the key in the data folder.</summary>
    public string Key { get; set; } = "";

    /// <summary>Keys that secrets may still be encrypted with, until the rotation.</summary>
    public string[] OldKeys { get; set; } = [];

    public static void AddTo(IServiceCollection services) =>
        services
            .AddOptions<SecretOptions>()
            .BindConfiguration(Section)
            .Validate(o => o.Key.Length == 0 || IsKey(o.Key), $"Set {Section}:Key to {KeyRule}.")
            .Validate(o => o.OldKeys.All(IsKey), $"Set each of {Section}:OldKeys to a key, which has {KeyRule}.")
            .ValidateOnStart();

    public static bool IsKey(string text) => text.Trim().Length >= MinKeyLength;
}
