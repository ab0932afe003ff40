using System.Security.Claims;

namespace Dta.Market.Server;

/// <summary>
/// Ends the sessions of an old password or role, and of a disabled or deleted account. A node asks the database once a
/// second which stamps changed, rather than about the account at every request.
/// </summary>
internal sealed class Revocations(
    AccountStore accounts, HubConnections connections, TimeProvider clock, ILogger<Revocations> logger)
    : PeriodicService(TimeSpan.FromSeconds(1), logger)
{
    /// <summary>Covers a slow commit, and nodes whose clocks differ.</summary>
    private static readonly TimeSpan Overlap = TimeSpan.FromMinutes(1);

    private readonly AsyncCache<string?> stamps =
        new(200_000, async id => await accounts.FindAsync(id) is { Disabled: false } account ? account.Stamp : null);

    private DateTimeOffset checkedUntil = clock.GetUtcNow();
    private HashSet<string> applied = [];

    public async Task<bool> IsCurrentAsync(ClaimsPrincipal user)
    {
        if (await stamps.GetAsync(user.AccountId()) == user.Stamp())
        {
            return true;
        }

        // The session may be newer than what this node knows.
        stamps.Forget(user.AccountId());
        return await stamps.GetAsync(user.AccountId()) == user.Stamp();
    }

    public void Apply(Account changed)
    {
        stamps.Forget(changed.Id);
        connections.CloseOutdated(changed);
    }

    public override void Dispose()
    {
        stamps.Dispose();
        base.Dispose();
    }

    protected override async Task TickAsync(CancellationToken stopping)
    {
        var now = clock.GetUtcNow();
        var changed = await accounts.WithStampChangedSinceAsync(checkedUntil - Overlap);
        foreach (var account in changed.Where(account => !applied.Contains(account.Stamp)))
        {
            Apply(account);
        }

        (checkedUntil, applied) = (now, [.. changed.Select(account => account.Stamp)]);
    }
}
