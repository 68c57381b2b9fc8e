using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Portal.Core.Persistence;

namespace Portal.Core.Moving;

/// <summary>A database as a server on this data folder would have it, without the server.</summary>
internal sealed class OpenDatabase : IDisposable
{
    private readonly ServiceProvider _services;

    public OpenDatabase(DataFolder data, DatabaseOptions options) =>
        _services = new ServiceCollection()
            .AddSingleton(data)
            .AddSingleton<IConfiguration>(new ConfigurationBuilder().Build())
            .AddLogging()
            .AddPersistence()
            .AddSingleton(Options.Create(options))
            .AddSingleton(Options.Create(new NodeOptions { SilenceSeconds = 60 }))
            .BuildServiceProvider();

    public IDatabaseEngine Engine => _services.GetRequiredService<IDatabaseEngine>();

    public Database Database => _services.GetRequiredService<Database>();

    public string NodeId => _services.GetRequiredService<ThisNode>().Id;

    public void Dispose() => _services.Dispose();
}
