using System.Net;
using System.Net.Sockets;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Mvc;

namespace Dta.Market.Server;

/// <summary>The stated limits on size and rate. HTTP and the hub draw on the same allowance.</summary>
internal sealed class Limits(ServiceSettings settings) : IDisposable
{
    public const int BodyBytes = 64 << 10;
    public const int MarketBytes = 1 << 20;
    public const int ScenarioBytes = 32 << 20;
    public const int SimulatedTravelers = SimulationRequest.MostTravelers;

    private const int BurstSeconds = 10;

    private readonly PartitionedRateLimiter<string> requests = PartitionedRateLimiter.Create<string, string>(
        caller => RateLimitPartition.GetTokenBucketLimiter(caller, _ => new TokenBucketRateLimiterOptions
        {
            TokenLimit = BurstSeconds * settings.Limits.RequestsPerSecond,
            TokensPerPeriod = settings.Limits.RequestsPerSecond,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
        }));

    private readonly PartitionedRateLimiter<string> passwords = PartitionedRateLimiter.Create<string, string>(
        caller => RateLimitPartition.GetFixedWindowLimiter(caller, _ => new FixedWindowRateLimiterOptions
        {
            PermitLimit = settings.Limits.SignInsPerMinute,
            Window = TimeSpan.FromMinutes(1),
        }));

    public static Task ApplyAsync(HttpContext context, RequestDelegate next)
    {
        var limits = context.RequestServices.GetRequiredService<Limits>();
        if (context.GetEndpoint()?.Metadata.GetMetadata<HashesPassword>() is not { } kind)
        {
            var user = context.User;
            limits.CountRequest(user.Identity?.IsAuthenticated == true ? user.AccountId() : AddressOf(context));
            return next(context);
        }

        using var lease = limits.passwords.AttemptAcquire($"{kind.Allowance} {AddressOf(context)}");
        if (!lease.IsAcquired)
        {
            context.Response.Headers.RetryAfter = "60";
            throw new RefusedException(Refusal.TooFrequent, "Too many tries from this address. Wait a minute.");
        }

        return next(context);
    }

    public static Page PageOf(int? limit, int? offset) => (limit, offset) switch
    {
        ( < 1 or > 500, _) => throw RefusedException.Field("limit", "The limit is from 1 to 500."),
        (_, < 0) => throw RefusedException.Field("offset", "The offset cannot be negative."),
        _ => new Page(limit ?? 50, offset ?? 0),
    };

    public void CountRequest(string caller)
    {
        using var lease = requests.AttemptAcquire(caller);
        if (!lease.IsAcquired)
        {
            throw new RefusedException(Refusal.TooFrequent, "Too many requests. Slow down, and try again.");
        }
    }

    public void Dispose()
    {
        requests.Dispose();
        passwords.Dispose();
    }

    // One IPv6 subscriber has a whole /64 to choose addresses from.
    private static string AddressOf(HttpContext context) => context.Connection.RemoteIpAddress switch
    {
        { IsIPv4MappedToIPv6: true } address => address.MapToIPv4().ToString(),
        { AddressFamily: AddressFamily.InterNetworkV6 } address => Convert.ToHexString(address.GetAddressBytes(), 0, 8),
        var address => (address ?? IPAddress.None).ToString(),
    };
}

/// <summary>Marks a route that hashes a password, which is slow on purpose, and names the allowance it uses.</summary>
internal sealed record HashesPassword(string Allowance)
{
    public static HashesPassword SignUp { get; } = new("sign-up");

    public static HashesPassword SignIn { get; } = new("sign-in");
}

internal static class RouteLimits
{
    public static RouteHandlerBuilder WithBodyLimit(this RouteHandlerBuilder route, int bytes) =>
        route.WithMetadata(new RequestSizeLimitAttribute(bytes));
}
