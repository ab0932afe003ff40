using Dta.Core.Market;
using Dta.Tables;

namespace Dta;

/// <summary>An allocation's outcomes in the users' terms, and their files.</summary>
internal static class AllocationTables
{
    public static TravelerOutcome[] Outcomes(BidRound round, Appraisal result, PoolOutcome[] pools)
    {
        var (market, core) = (round.Market, round.Core);
        var routes = new Dictionary<int[], IReadOnlyList<string>>();
        TravelerOutcome Describe(BidderOutcome outcome, int index)
        {
            var (bidder, bid, won) = (core.Bidders[index], core.Bids[outcome.Bid], outcome.Verdict == Verdict.Won);
            var (origin, destination) = market.EndsOf(market.Setup.Trips[bidder.Trip]);
            var via = market.ViaOf(core.Slots[bid.Slot].Offer);
            if (!routes.TryGetValue(outcome.Connectors, out var route))
            {
                route = RouteTables.CellsOf(market.Scenario, outcome.Connectors).AsReadOnly();
                routes[outcome.Connectors] = route;
            }

            var (reason, explanation) = Explain(round, outcome, pools, via, Money.Of(bid.Cents));
            var seconds = Math.Round(outcome.ExpectedSteps * market.Scenario.StepSeconds, 3);
            return new TravelerOutcome(
                round.Travelers[index], origin, destination, bidder.Step,
                won, won ? via : "", won ? bid.Cents : 0, route, seconds, reason, explanation);
        }

        return
        [
            .. Core.Market.Outcomes.bidders(core, result, pools).Select(Describe)
                .OrderBy(outcome => outcome.Traveler, StringComparer.Ordinal),
        ];
    }

    public static PermitUse[] Permits(PermitMarket market, PoolOutcome[] pools) =>
    [
        .. from neck in market.Bottlenecks.Index()
           from window in Enumerable.Range(0, market.WindowCount)
           let start = window * market.WindowSteps
           let pool = pools[market.Setup.Pool(neck.Index, start)]
           select new PermitUse(
               neck.Item.Id,
               window,
               start,
               Math.Min(start + market.WindowSteps, market.Scenario.Steps),
               neck.Item.Capacity,
               pool.Sold,
               pool.Released,
               pool.Sold > 0 ? pool.LowestCents : null),
    ];

    public static void WriteOutcomes(IEnumerable<TravelerOutcome> outcomes, Stream stream)
    {
        using var csv = new CsvWriter(
            stream,
            CsvAudience.People,
            [
                "traveler", "won", "via", "charge", "origin", "destination", "departure_step",
                "expected_seconds", "reason", "explanation", "route",
            ]);
        var routes = new Dictionary<IReadOnlyList<string>, byte[]>();
        foreach (var each in outcomes)
        {
            if (!routes.TryGetValue(each.Route, out var route))
            {
                routes[each.Route] = route = csv.Encode(string.Join(' ', each.Route));
            }

            csv.Text(each.Traveler).Flag(each.Won).Text(each.Via).Cents(each.ChargeCents);
            csv.Text(each.Origin).Text(each.Destination).Number(each.DepartureStep).Number(each.ExpectedSeconds, 1);
            csv.Text(each.Reason is { } reason ? Words.Of(reason) : "").Text(each.Explanation).Encoded(route).EndRow();
        }
    }

    public static void WritePermits(IEnumerable<PermitUse> permits, string path)
    {
        using var csv = CsvWriter.Create(
            path,
            CsvAudience.People,
            [
                "bottleneck", "window", "start_step", "end_step", "capacity", "sold", "released",
                "lowest_winning_amount",
            ]);
        foreach (var use in permits)
        {
            csv.Text(use.Bottleneck).Number(use.Window).Number(use.StartStep).Number(use.EndStep);
            csv.Number(use.Capacity).Number(use.Sold).Number(use.Released, 3);
            (use.LowestWinningCents is { } cents ? csv.Cents(cents) : csv.Blank()).EndRow();
        }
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
            _ when neck.Capacity == 0 => (LossReason.SoldOut, $"{neck.Id} has no permits."),
            Verdict.Outbid => (LossReason.Outbid, $"{soldOut} The lowest winning amount was {lowest}, and {margin}."),
            _ => (LossReason.SoldOut, $"{soldOut} Some permits went to lower bids that served the whole round better."),
        };
    }
}
