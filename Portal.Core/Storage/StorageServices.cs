using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Files.Local;

namespace Portal.Core.Storage;

internal static class StorageServices
{
    public static IServiceCollection AddStorage(this IServiceCollection services)
    {
        StorageOptions.AddTo(services);
        return services
            .AddSingleton<StorageRoot>()
            .AddSingleton(provider => new SharedFolder(provider.GetRequiredService<StorageRoot>().Root))
            .AddSingleton<StoredContent>()
            .AddSingleton<FileAreaStore>()
            .AddSingleton<ResumableUploads>();
    }
}
