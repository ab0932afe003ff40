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
    IClusterMembershipService cluster,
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
            // What the node knew before the read cannot be newer than the table, unless the table has gone back.
            var known = cluster.CurrentSnapshot;
            var stored = await table.ReadAllAsync(stopping);
            if (stored.TryGet(self.SiloAddress) is null)
            {
                membership.Lose("Redis no longer lists it.");
            }
            else if (IsBehind(stored, known))
            {
                membership.Lose("Redis has come back with an older membership table.");
            }
        }
        catch (RedisClusteringException)
        {
            // A stopping silo tries for minutes to sign off in the table, so there has to be one.
            await table.InitializeMembershipTableAsync(tryInitTableVersion: true, stopping);
            membership.Lose("Redis has lost the membership table.");
        }
    }

    // Orleans ignores a table whose version is not above its own. Others may have raised the version again by now, so
    // the members are compared too: a status only ever rises, and only the dead are removed.
    private static bool IsBehind(MembershipTableData stored, ClusterMembershipSnapshot known) =>
        stored.Version.Version < known.Version.Value
        || known.Members.Values.Any(member => stored.TryGet(member.SiloAddress) is { } entry
            ? entry.Item1.Status < member.Status
            : member.Status == SiloStatus.Active);
}
