using System.Net;

namespace Dta.Market.Server;

/// <summary>The settings that docs/operation.md lists, checked once.</summary>
internal sealed class ServiceSettings
{
    public string DataDirectory { get; set; } = "data";

    /// <summary>Addresses of reverse proxies, separated by commas, whose X-Forwarded headers are believed.</summary>
    public string Proxies { get; set; } = "";

    public ConnectionSettings ConnectionStrings { get; } = new();

    public ManagerSettings Manager { get; } = new();

    public ClusterSettings Cluster { get; } = new();

    public AccountSettings Accounts { get; } = new();

    public LimitSettings Limits { get; } = new();

    public OpenIdSettings OpenId { get; } = new();

    public RoundPolicy Rounds { get; } = new();

    public TestingSettings Testing { get; } = new();

    public AllocatorSettings Allocation { get; set; } = new();

    public SolveSettings Solves { get; set; } = new();

    public bool HasPostgres => !string.IsNullOrWhiteSpace(ConnectionStrings.Postgres);

    public bool HasRedis => !string.IsNullOrWhiteSpace(ConnectionStrings.Redis);

    public string[] ProxyList =>
        Proxies.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    public static ServiceSettings Read(IConfiguration configuration)
    {
        var settings = new ServiceSettings();
        try
        {
            configuration.Bind(settings);
        }
        catch (InvalidOperationException error)
        {
            throw new InvalidDataException(error.Message, error);
        }

        settings.Check();
        return settings;
    }

    private static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new InvalidDataException(message);
        }
    }

    private void Check()
    {
        Solves.Check();
        OpenId.Check();
        Require(Limits.MaxBidAmount is null or > 0, "Limits:MaxBidAmount must be above 0.");
        Require(!string.IsNullOrWhiteSpace(DataDirectory), "DataDirectory is empty. Name a folder.");
        Require(IPAddress.TryParse(Cluster.Address, out _), "Cluster:Address must be an IP address of this machine.");
        Require(ProxyList.All(proxy => IPAddress.TryParse(proxy, out _)), "Proxies must list IP addresses.");
        Require(Cluster.SiloPort is null or (> 0 and <= 65535), "Cluster:SiloPort must be from 1 to 65535.");
        Require(Cluster.GatewayPort is >= 0 and <= 65535, "Cluster:GatewayPort must be from 0 to 65535.");
        Require(Accounts.HashIterations > 0, "Accounts:HashIterations must be above 0.");
        Require(Accounts.SessionHours is > 0 and <= 8760, "Accounts:SessionHours must be above 0 and at most 8760.");
        Require(Allocation.Threads is null or > 0, "Allocation:Threads must be above 0.");
        Require(Allocation.CheckpointSeconds is >= 0 and <= 3600, "Allocation:CheckpointSeconds must be 0 to 3600.");
        Require(
            Limits is { SignInsPerMinute: > 0, RequestsPerSecond: > 0 and <= 1_000_000, ConnectionsPerAccount: > 0 },
            "Every setting under Limits must be above 0, and RequestsPerSecond at most 1000000.");
    }
}

internal sealed class ConnectionSettings
{
    public string? Postgres { get; set; }

    public string? Redis { get; set; }
}

internal sealed class ManagerSettings
{
    public string? Password { get; set; }
}

internal sealed class ClusterSettings
{
    public string Id { get; set; } = "dta-market";

    public string Address { get; set; } = "127.0.0.1";

    public int? SiloPort { get; set; }

    /// <summary>0 opens no gateway: nothing outside the cluster needs to call a grain.</summary>
    public int GatewayPort { get; set; }

    /// <summary>One certificate for all nodes. Only who holds its key can reach a silo port.</summary>
    public CertificateSettings Certificate { get; } = new();
}

internal sealed class AccountSettings
{
    /// <summary>ASP.NET Core's own default for PBKDF2.</summary>
    public const int DefaultHashIterations = 100_000;

    public int HashIterations { get; set; } = DefaultHashIterations;

    public double SessionHours { get; set; } = 24 * 14;

    public bool OpenSignUp { get; set; } = true;

    /// <summary>Encrypts the stored keys behind cookies and tokens.</summary>
    public CertificateSettings Certificate { get; } = new();
}

internal sealed class RoundPolicy
{
    /// <summary>Whether to refuse a start that is past, and to close every round by its start.</summary>
    public bool CloseByStart { get; set; }
}

internal sealed class TestingSettings
{
    public string? ClockFile { get; set; }
}

internal sealed class LimitSettings
{
    public int SignInsPerMinute { get; set; } = 120;

    public int RequestsPerSecond { get; set; } = 200;

    public int ConnectionsPerAccount { get; set; } = 20;

    public decimal? MaxBidAmount { get; set; }
}
