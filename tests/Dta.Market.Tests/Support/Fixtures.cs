namespace Dta.Market.Tests;

/// <summary>One embedded service, shared by the tests that neither stop it nor need it empty.</summary>
public sealed class EmbeddedService : IAsyncLifetime
{
    public const string Name = "embedded service";

    private readonly ScratchFolder data = new();

    public EmbeddedService() => Server = new([.. ServerProcess.ForTests, "--DataDirectory", data.Path]);

    internal ServerProcess Server { get; }

    internal Caller Manager { get; private set; } = null!;

    internal string DataDirectory => data.Path;

    public async ValueTask InitializeAsync()
    {
        await Server.StartAsync();
        Manager = await Server.ManagerAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        data.Dispose();
    }
}

[CollectionDefinition(EmbeddedService.Name)]
public sealed class SharedEmbeddedService : ICollectionFixture<EmbeddedService>;

/// <summary>One cluster, shared by all that need one. Each test starts with <see cref="ReadyAsync"/>.</summary>
public sealed class TwoNodes : IAsyncLifetime
{
    public const string Name = "two nodes";

    private readonly LocalCluster cluster = new("--Allocation:CheckpointSeconds=0.1", "--Allocation:Threads=1");

    public ValueTask InitializeAsync() => ValueTask.CompletedTask;

    public ValueTask DisposeAsync() => cluster.DisposeAsync();

    /// <summary>The cluster with both nodes up, whichever an earlier test killed.</summary>
    internal async Task<LocalCluster> ReadyAsync()
    {
        await cluster.StartAsync();
        return cluster;
    }
}

[CollectionDefinition(TwoNodes.Name)]
public sealed class SharedTwoNodes : ICollectionFixture<TwoNodes>;
