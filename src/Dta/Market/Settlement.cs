using Dta.Core.Equilibrium;

namespace Dta;

/// <summary>Who gets what in a round and the traffic that follows, in the users' terms, whatever the method.</summary>
/// <param name="Scenario">With everyone leaving when they do.</param>
/// <param name="Traffic">The equilibrium on it.</param>
/// <param name="Outcomes">By bidder.</param>
/// <param name="Permits">By bottleneck, then window.</param>
/// <param name="Objective">(7-1).</param>
/// <param name="History">The best objective by generation.</param>
internal sealed record Settlement(
    Scenario Scenario,
    Assignment Traffic,
    TravelerOutcome[] Outcomes,
    PermitUse[] Permits,
    double Objective,
    double[] History)
{
    public double ShiftedHours { get; init; }

    public ClearingFigures? Clearing { get; init; }

    /// <summary>Why the guard waived the round; null if it stands.</summary>
    public string? Objection { get; init; }

    /// <summary>Every pool with nothing sold, as <paramref name="use"/> then completes it from its number.</summary>
    public static PermitUse[] PermitsOf(PermitMarket market, Func<PermitUse, int, PermitUse> use) =>
    [
        .. from neck in market.Bottlenecks.Index()
           from window in Enumerable.Range(0, market.WindowCount)
           let start = window * market.WindowSteps
           let end = Math.Min(start + market.WindowSteps, market.Scenario.Steps)
           let permits = neck.Item.PermitsIn(window)
           let unsold = new PermitUse(neck.Item.Id, window, start, end, permits ?? 0, 0, 0, null)
           select permits is null ? unsold with { Priced = false } : use(unsold, market.Setup.Pool(neck.Index, start)),
    ];
}

/// <summary>Makes a round's outcomes, which share one list of cells for each route.</summary>
internal sealed class OutcomeMaker(BidRound round)
{
    private readonly Dictionary<int[], IReadOnlyList<string>> routes = [];

    /// <summary>A bidder who wins nothing, and drives this route.</summary>
    public TravelerOutcome Driving(int index, int[] connectors, double steps, LossReason? reason, string explanation)
    {
        var (market, bidder) = (round.Market, round.Bids[index].Bidder);
        var (origin, destination) = market.EndsOf(market.Setup.Trips[bidder.Trip]);
        if (!routes.TryGetValue(connectors, out var route))
        {
            routes[connectors] = route = RouteTables.CellsOf(market.Scenario, connectors).AsReadOnly();
        }

        return new TravelerOutcome(
            round.Travelers[index], origin, destination, bidder.Step, false, "", 0, route,
            Math.Round(steps * market.Scenario.StepSeconds, 3), reason, explanation);
    }

    /// <summary>The same on the quickest of a group's free routes at the bidder's step.</summary>
    public TravelerOutcome OnFreeRoute(int index, Group group, LossReason reason, string explanation)
    {
        var at = round.Bids[index].Bidder.Step + 1 - group.First;
        var quickest = group.Free.MinBy(route => RouteModule.cost(route, at))!;
        return Driving(index, quickest.Connectors, quickest.Times[at], reason, explanation);
    }
}
