namespace Dta.Market.Server;

/// <summary>
/// Wakes the grains of rounds that need something done. Every node does so from the database alone, so a closing time,
/// an interrupted allocation or an unsent outcome survives the loss of any node, and of Redis.
/// </summary>
internal sealed class RoundClock(
    RoundStore rounds, RoundReader reader, HubNotifier notifier, TimeProvider clock, ILogger<RoundClock> logger)
    : PeriodicService(TimeSpan.FromMilliseconds(500), logger)
{
    private readonly Dictionary<string, Task> tending = [];
    private Dictionary<string, (int All, int Simulated)> counts = [];

    protected override async Task TickAsync(CancellationToken stopping)
    {
        var live = await rounds.ListLiveAsync();
        var finished = tending.Where(pair => pair.Value.IsCompleted).ToList();
        finished.ForEach(pair => tending.Remove(pair.Key));

        // Calls are not awaited here: a round on a dead node must not hold up the others.
        foreach (var round in live.Where(round => NeedsTending(round) && !tending.ContainsKey(round.Id)))
        {
            tending[round.Id] = reader.ManagerOf(round.Id).TendAsync();
        }

        var open = live.Where(round => round.State == RoundState.Open).ToList();
        var changed = open.Where(round => counts.GetValueOrDefault(round.Id) != CountsOf(round)).ToList();
        counts = open.ToDictionary(round => round.Id, CountsOf);
        await Task.WhenAll([.. changed.Select(notifier.BidCountChangedAsync), .. finished.Select(pair => pair.Value)]);
    }

    private static (int, int) CountsOf(Round round) => (round.BidCount, round.SimulatedBidCount);

    private bool NeedsTending(Round round) =>
        !RoundRules.TakesBids(round, clock.GetUtcNow()) || round.AnnouncedVersion < round.Version;
}
