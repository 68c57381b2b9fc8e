using Microsoft.Extensions.Options;
using Portal.Core.Access;

namespace Portal.Auth.Providers;

/// <summary>The settings that say what a provider's claims mean. SAML's attributes are claims too.</summary>
internal abstract class ClaimOptions
{
    private const string NoRole = "None";

    public string NameClaim { get; set; } = "";

    public string EmailClaim { get; set; } = "";

    /// <summary>A claim's name, or a path into one, such as <c>realm_access.roles</c>.</summary>
    public string RoleClaim { get; set; } = "";

    public string[] AdminGroups { get; set; } = [];

    public string[] AnalystGroups { get; set; } = [];

    public string[] RunnerGroups { get; set; } = [];

    /// <summary>For somebody who is in none of the groups.</summary>
    public string DefaultRole { get; set; } = "";

    /// <summary>Whether the address is one that nobody on the network can read or change.</summary>
    protected static bool IsSecure(string address) =>
        Uri.TryCreate(address, UriKind.Absolute, out var url)
        && url is { Scheme: "https" } or { Scheme: "http", IsLoopback: true };

    protected static OptionsBuilder<T> Bind<T>(IServiceCollection services, string section)
        where T : ClaimOptions =>
        services
            .AddOptions<T>()
            .BindConfiguration(section)
            .Validate(o => o.NameClaim.Length > 0, $"Set {section}:NameClaim to the claim that holds a user's name.")
            .Validate(o => o.RoleClaim.Length > 0, $"Set {section}:RoleClaim to the claim that holds a user's groups.")
            .Validate(
                o =>
                    o.DefaultRole.Equals(NoRole, StringComparison.OrdinalIgnoreCase)
                    || Roles.Parse(o.DefaultRole) < Role.Admin,
                $"Set {section}:DefaultRole to Analyst, Runner or {NoRole}."
            )
            .ValidateOnStart();
}
