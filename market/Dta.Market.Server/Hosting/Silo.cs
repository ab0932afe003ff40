using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Orleans.Clustering.Redis;
using Orleans.Configuration;
using Orleans.Connections.Security;
using StackExchange.Redis;

namespace Dta.Market.Server;

/// <summary>Orleans, alone in the process or as one silo of a cluster whose membership is in Redis.</summary>
internal static class Silo
{
    private const int DefaultPort = 11111;

    public static void AddSilo(
        this WebApplicationBuilder builder, ClusterSettings cluster, IConnectionMultiplexer? redis)
    {
        builder.Services.AddSingleton<Membership>();
        builder.UseOrleans(silo =>
        {
            if (redis is null)
            {
                var port = cluster.SiloPort ?? FreePort();
                silo.UseLocalhostClustering(port, cluster.GatewayPort, null, cluster.Id, cluster.Id);
            }
            else
            {
                Join(silo, cluster, redis);
            }

            if (cluster.Certificate.Load("Cluster:Certificate") is { } certificate)
            {
                RequireCertificate(silo, certificate, cluster.Id);
            }

            silo.Configure<SiloMessagingOptions>(options => options.ResponseTimeout = TimeSpan.FromSeconds(15));
        });

        // Probes and time-outs must keep to real time when a test moves the market's clock.
        foreach (var area in (string[])
            [
                TimeProviderNames.Membership, TimeProviderNames.Messaging, TimeProviderNames.SystemTimers,
                TimeProviderNames.ActivationManagement, TimeProviderNames.GrainDirectory, TimeProviderNames.Grains,
            ])
        {
            builder.Services.AddKeyedSingleton(area, TimeProvider.System);
        }

        // Orleans would end the process on being declared dead.
        builder.Services.AddSingleton<IFatalErrorHandler>(services => services.GetRequiredService<Membership>());
    }

    public static async Task<ConnectionMultiplexer> ConnectToRedisAsync(ServiceSettings settings)
    {
        ConfigurationOptions options;
        try
        {
            options = ConfigurationOptions.Parse(settings.ConnectionStrings.Redis!);
        }
        catch (ArgumentException error)
        {
            throw new InvalidDataException($"ConnectionStrings:Redis is not of the form host:port. {error.Message}");
        }

        options.AbortOnConnectFail = false;
        options.BacklogPolicy = BacklogPolicy.FailFast;
        options.ReconnectRetryPolicy = new LinearRetry(1000);
        options.ChannelPrefix = RedisChannel.Literal(settings.Cluster.Id + "/");
        var redis = await ConnectionMultiplexer.ConnectAsync(options);
        for (var attempt = 0; !redis.IsConnected; attempt++)
        {
            if (attempt % 30 == 0)
            {
                await Console.Error.WriteLineAsync("Waiting for Redis.");
            }

            await Task.Delay(TimeSpan.FromSeconds(1));
        }

        return redis;
    }

    /// <summary>Whether a fault comes from a database or node that is away, so that a later try may work.</summary>
    public static bool MayPass(Exception error) => error switch
    {
        RefusedException refused => refused.Refusal == Refusal.Unavailable,
        OrleansConfigurationException => false,
        OrleansException or RedisException or RedisClusteringException or TimeoutException => true,
        _ => error.InnerException is { } cause && MayPass(cause),
    };

    private static void Join(ISiloBuilder silo, ClusterSettings cluster, IConnectionMultiplexer redis)
    {
        silo.Configure<ClusterOptions>(options => options.ClusterId = options.ServiceId = cluster.Id);
        silo.ConfigureEndpoints(IPAddress.Parse(cluster.Address), cluster.SiloPort ?? DefaultPort, cluster.GatewayPort);
        silo.UseRedisClustering(options =>
        {
            options.ConfigurationOptions = new ConfigurationOptions();
            options.CreateMultiplexer = _ => Task.FromResult((redis, true));
        });

        // A dead node is voted out in about ten seconds. A live one voted out by mistake simply joins again.
        silo.Configure<ClusterMembershipOptions>(options =>
        {
            options.ProbeTimeout = TimeSpan.FromSeconds(2);
            options.NumMissedProbesLimit = 3;
            options.TableRefreshTimeout = TimeSpan.FromSeconds(5);
            options.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(3);
        });
        silo.Services.AddSingleton(redis);
        silo.Services.AddHostedService<RedisWatch>();
    }

    // Both ends must show this very certificate, so neither its issuer nor its names matter.
    private static void RequireCertificate(ISiloBuilder silo, X509Certificate2 certificate, string clusterId) =>
        silo.UseTls(certificate, options =>
        {
            options.ClientCertificateMode = options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
            options.RemoteCertificateValidation = (shown, _, _) => shown.RawData.SequenceEqual(certificate.RawData);
            options.OnAuthenticateAsClient = (_, client) => client.TargetHost = clusterId;
        });

    // A lone silo still listens, and two services on one machine must not fight over a port that neither uses.
    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
