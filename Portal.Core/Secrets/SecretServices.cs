using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Jobs;

namespace Portal.Core.Secrets;

internal static class SecretServices
{
    public static IServiceCollection AddSecrets(this IServiceCollection services)
    {
        SecretOptions.AddTo(services);
        return services
            .AddSingleton<KeyRing>()
            .AddSingleton<KeyCheck>()
            .AddSingleton<KeyRotation>()
            .AddSingleton<SecretOwners>()
            .AddSingleton<SecretStore>()
            .AddSingleton<SecretResolver>()
            .AddSingleton<ISecretResolver>(provider => provider.GetRequiredService<SecretResolver>())
            .AddSingleton<JobSecrets>();
    }
}
