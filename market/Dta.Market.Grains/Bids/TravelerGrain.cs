using Orleans.Placement;

namespace Dta.Market.Grains;

/// <summary>
/// Checks a traveler's bid and hands it to the node's writer. Bids do not pass through the round's manager grain, which
/// would queue them all behind one another: the database orders them against the close.
/// </summary>
[PreferLocalPlacement]
internal sealed class TravelerGrain(ScenarioLibrary scenarios, BidCheck check, BidWriter writer, TimeProvider clock)
    : Grain, ITravelerGrain
{
    public async Task<PlacedBid> PlaceBidAsync(string roundId, BidRequest request)
    {
        var round = await scenarios.OpeningAsync(roundId);
        var market = await scenarios.MarketAsync(round.Document);
        var placed = check.Accept(
            market, round.Settings, roundId, this.GetPrimaryKeyString(), request, clock.GetUtcNow());
        await writer.PutAsync(placed);
        return placed;
    }

    public Task WithdrawBidAsync(string roundId) => writer.DeleteAsync(roundId, this.GetPrimaryKeyString());
}
