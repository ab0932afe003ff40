using Dta.Core.Equilibrium;

namespace Dta;

/// <summary>Waives a round that would cost travelers more time than no market.</summary>
internal static class Guard
{
    /// <summary>Equilibria are not exact, so totals that differ by less than this part are reported as alike.</summary>
    public const double NoticeablePart = 0.001;

    /// <summary>Two sums of the same hours can differ by this part through rounding alone.</summary>
    private const double RoundingPart = 1e-9;

    /// <summary>Travel time, forced waits, and the bidders' own shift costs at the market's value of time.</summary>
    public static double CostHours(BidRound round, Settlement settlement, RunSummary traffic) =>
        traffic.TotalTravelTimeHours + settlement.ShiftedHours + (settlement.Clearing?.ShiftCost is > 0 and var cost
            ? (double)cost / round.Market.Setup.ValueOfTimePerHour
            : 0);

    /// <summary>Trips stop costing at the horizon, so hours alone would favour a market that strands them.</summary>
    public static bool LeavesMoreUnfinished(RunSummary market, RunSummary free) =>
        market.UnfinishedTrips > free.UnfinishedTrips + (NoticeablePart * free.Trips);

    public static string Figures(double travelHours, double costHours, double noMarketHours) =>
        ResultWording.Hours(costHours)
        + (costHours > travelHours ? $" ({ResultWording.Hours(travelHours)} of travel, and the rest for shifts)" : "")
        + $" against {ResultWording.Hours(noMarketHours)}";

    /// <summary>Why the round must be waived, as a sentence; null if it may stand.</summary>
    public static string? Objection(BidRound round, Settlement settlement, RunResult traffic, RunResult noMarket)
    {
        var (market, free) = (traffic.Summary, noMarket.Summary);
        var cost = CostHours(round, settlement, market);
        return cost > free.TotalTravelTimeHours * (1 + RoundingPart)
            ? $"It would have cost {Figures(market.TotalTravelTimeHours, cost, free.TotalTravelTimeHours)} "
                + "with no market."
            : LeavesMoreUnfinished(market, free)
                ? $"It would have left {market.UnfinishedTrips:N0} trips unfinished, "
                    + $"against {free.UnfinishedTrips:N0} with no market."
                : null;
    }

    /// <summary>The round with every road open: <paramref name="noMarket"/> is its traffic.</summary>
    public static Settlement Waive(BidRound round, Settlement settlement, Assignment noMarket, string objection)
    {
        const string Explanation =
            "The round was waived, since it would not have helped traffic. Every road is open, and nobody pays.";
        var (setup, maker) = (round.Market.Setup, new OutcomeMaker(round));

        var groups = noMarket.Groups.ToDictionary(group => (group.Origin, group.Sink));
        var outcomes = round.Bids.Select(bid => setup.Trips[bid.Bidder.Trip]).Select((trip, index) => maker.OnFreeRoute(
            index, groups[(trip.Origin, setup.Scenario.Sinks[trip.Destination])], LossReason.Waived, Explanation));
        var clearing = settlement.Clearing is not null;
        return new Settlement(
            round.Scenario,
            noMarket,
            [.. outcomes],
            Settlement.PermitsOf(round.Market, (use, _) => use with { Price = clearing ? Money.Of(0) : null }),
            round.Objective(noMarket.VehicleSteps, 0),
            settlement.History)
        {
            Clearing = clearing ? new(0, 0, 0, 0, []) : null,
            Objection = objection,
        };
    }
}
