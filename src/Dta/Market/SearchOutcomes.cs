using Dta.Core.Market;

namespace Dta;

/// <summary>The settlement of the methods in which winners pay their bid.</summary>
internal static class SearchOutcomes
{
    public static Settlement Of(BidRound round, SearchState search)
    {
        var (market, core, maker) = (round.Market, round.Core, new OutcomeMaker(round));
        var pools = Outcomes.pools(core, search.Best);
        TravelerOutcome Describe(BidderOutcome outcome, int index)
        {
            var bid = core.Bids[outcome.Bid];
            var via = market.ViaOf(core.TimedOffers[bid.TimedOffer].Offer);
            var (reason, explanation) = Explain(round, outcome, pools, via, Money.Of(bid.Cents));
            var driving = maker.Driving(index, outcome.Connectors, outcome.ExpectedSteps, reason, explanation);
            return reason is null ? driving with { Won = true, Via = via, ChargeCents = bid.Cents } : driving;
        }

        return new Settlement(
            round.Scenario,
            search.Best.Traffic,
            [.. Outcomes.bidders(core, search.Best, pools).Select(Describe)],
            Settlement.PermitsOf(market, (use, pool) => use with
            {
                Sold = pools[pool].Sold,
                Released = pools[pool].Released,
                LowestWinningCents = pools[pool].Sold > 0 ? pools[pool].LowestCents : null,
            }),
            search.Best.Objective,
            search.History);
    }

    private static (LossReason?, string) Explain(
        BidRound round, BidderOutcome outcome, PoolOutcome[] pools, string via, decimal amount)
    {
        if (outcome.Pool < 0)
        {
            var why = round.Options.Method == AllocationMethod.Genetic
                ? "the best allocation that the search found does not include this bid"
                : $"the delay that this trip is estimated to add there outweighs the {amount} offered";
            return outcome.Verdict == Verdict.Won
                ? (null, $"Won {via} for {amount}.")
                : (LossReason.Congestion, $"Permits for {via} were left, but {why}.");
        }

        var neck = round.Market.Bottlenecks[outcome.Pool % round.Market.Bottlenecks.Count];
        var lowest = Money.Of(pools[outcome.Pool].LowestCents);
        var soldOut = $"{neck.Id} sold out for this window.";
        var margin = lowest == amount ? "the tie went to another traveler" : $"this bid was {amount}";
        return outcome.Verdict switch
        {
            _ when round.Market.Setup.Permits[outcome.Pool] == 0 =>
                (LossReason.SoldOut, $"{neck.Id} has no permits."),
            Verdict.Outbid => (LossReason.Outbid, $"{soldOut} The lowest winning amount was {lowest}, and {margin}."),
            _ => (LossReason.SoldOut, $"{soldOut} Some permits went to lower bids that served the whole round better."),
        };
    }
}
