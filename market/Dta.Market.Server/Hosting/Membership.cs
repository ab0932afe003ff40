using Orleans.Clustering.Redis;
using StackExchange.Redis;

namespace Dta.Market.Server;

/// <summary>Ends this life of the node when it is no longer a member, so that <c>Program</c> starts another.</summary>
internal sealed partial class Membership(IHostApplicationLifetime lifetime, ILogger<Membership> logger)
    : IFatalErrorHandler
{
    public bool IsLost { get; private set; }

    public void Lose(string reason)
    {
        if (!lifetime.ApplicationStopping.IsCancellationRequested)
        {
            IsLost = true;
            LogLost(logger, reason);
            _ = Task.Run(lifetime.StopApplication);
        }
    }

    public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
        Lose(context ?? exception?.Message ?? "Orleans reported a fatal error.");

    [LoggerMessage(LogLevel.Warning, "The node is rejoining the cluster: {Reason}")]
    private static partial void LogLost(ILogger logger, string reason);
}

/// <summary>Notices what Redis has lost. Orleans cannot rebuild a membership table from running silos.</summary>
internal sealed class RedisWatch(
    IConnectionMultiplexer redis,
    IMembershipTable table,
    ILocalSiloDetails self,
    Membership membership,
    HubConnections connections,
    ILogger<RedisWatch> logger) : PeriodicService(TimeSpan.FromSeconds(1), logger)
{
    public override Task StartAsync(CancellationToken cancellationToken)
    {
        // Events sent while the backplane was down are gone. Clients catch up when they reconnect.
        redis.ConnectionRestored += (_, _) => connections.CloseAll();
        return base.StartAsync(cancellationToken);
    }

    protected override async Task TickAsync(CancellationToken stopping)
    {
        try
        {
            if ((await table.ReadAllAsync(stopping)).TryGet(self.SiloAddress) is null)
            {
                membership.Lose("Redis no longer lists it.");
            }
        }
        catch (RedisClusteringException)
        {
            // A stopping silo tries for minutes to sign off in the table, so there has to be one.
            await table.InitializeMembershipTableAsync(tryInitTableVersion: true, stopping);
            membership.Lose("Redis has lost the membership table.");
        }
    }
}
