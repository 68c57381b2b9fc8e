using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Access;

namespace Portal.Core.Auth;

internal static class AuthServices
{
    public static IServiceCollection AddAuth(this IServiceCollection services)
    {
        AccessOptions.AddTo(services);
        return services
            .AddSingleton<AdmissionCache>()
            .AddSingleton<Accounts>()
            .AddSingleton<AnsweredSignIns>()
            .AddSingleton<Sessions>()
            .AddSingleton<Tokens>()
            .AddSingleton<CredentialChecker>()
            .AddSingleton<RememberedRoles>()
            .AddSingleton<RightsWriter>();
    }
}
