using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Files.Cache;
using Portal.Core.Files.Hdfs;
using Portal.Core.Files.Http;
using Portal.Core.Files.Local;
using Portal.Core.Files.S3;

namespace Portal.Core.Files;

internal static class FileServices
{
    public static IServiceCollection AddFiles(this IServiceCollection services)
    {
        FetchOptions.AddTo(services);
        return services
            .AddSingleton<UrlPolicy>()
            .AddSingleton<LocalPolicy>()
            .AddSingleton<Transfers>()
            .AddSingleton<ScratchSpace>()
            .AddSingleton<FileCache>()
            .AddSingleton<LocalSource>()
            .AddSingleton<HttpSource>()
            .AddSingleton<S3Connection>()
            .AddSingleton<S3Store>()
            .AddSingleton<S3Source>()
            .AddSingleton<HadoopClient>()
            .AddSingleton<HdfsSource>()
            .AddSingleton<FileSources>();
    }
}
