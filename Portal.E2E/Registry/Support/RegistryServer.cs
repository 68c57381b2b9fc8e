using Portal.E2E.Support;

namespace Portal.E2E.Registry.Support;

/// <summary>A server whose whole registry belongs to one test at a time.</summary>
public sealed class RegistryServer : IAsyncLifetime
{
    internal PortalProcess Process { get; private set; } = null!;

    public async ValueTask InitializeAsync() => Process = await PortalProcess.StartAsync("--Portal:Jobs:RunAs=Server");

    public ValueTask DisposeAsync() => Process.DisposeAsync();
}

[CollectionDefinition]
public sealed class SharingARegistry : ICollectionFixture<RegistryServer>;
