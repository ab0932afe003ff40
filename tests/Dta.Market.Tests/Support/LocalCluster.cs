namespace Dta.Market.Tests;

/// <summary>Two real nodes with their own PostgreSQL and Redis.</summary>
internal sealed class LocalCluster(params string[] settings) : IAsyncDisposable
{
    private ServerProcess[] nodes = [];

    public Backends Backends { get; } = new();

    public bool ShortLived { get; init; } = true;

    public string Program { get; init; } = Programs.Server;

    public IReadOnlyList<ServerProcess> Nodes => nodes;

    public ServerProcess First => nodes[0];

    public ServerProcess Second => nodes[1];

    /// <summary>Starts whatever node is not running, and waits until both are healthy.</summary>
    public async Task StartAsync()
    {
        if (nodes.Length == 0)
        {
            await Backends.StartPostgresAsync();
            await Backends.StartRedisAsync();
            nodes = [NewNode(), NewNode()];
        }

        await Task.WhenAll(nodes.Select(node => node.StartAsync()));
    }

    public ServerProcess Other(ServerProcess node) => nodes.Single(other => other != node);

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(nodes.Select(node => node.KillAsync()));
        await Backends.DisposeAsync();
    }

    private ServerProcess NewNode() => new(
    [
        .. ServerProcess.ForTests, .. settings, $"--Cluster:SiloPort={Programs.FreePort()}",
        "--ConnectionStrings:Postgres", Backends.Postgres, "--ConnectionStrings:Redis", Backends.Redis,
    ])
    {
        ShortLived = ShortLived,
        Program = Program,
    };
}
