namespace Dta;

/// <summary>One traveler's trip, and what they would pay for priced routes. They win at most one.</summary>
/// <param name="Traveler">A name that no other bid of the round has.</param>
/// <param name="Origin">A source's id.</param>
/// <param name="Destination">A sink's id.</param>
/// <param name="DepartureStep">The step at which they leave.</param>
/// <param name="Offers">One or more amounts, each for another via.</param>
public sealed record Bid(
    string Traveler, string Origin, string Destination, int DepartureStep, IReadOnlyList<BidOffer> Offers)
{
    /// <summary>
    /// The other steps at which they would leave; null if none. Only <see cref="AllocationMethod.Clearing"/> takes it.
    /// </summary>
    public BidFlexibility? Flexibility { get; init; }
}

/// <summary>When else a traveler would leave, and how much less a route is worth to them then.</summary>
/// <param name="EarliestStep">At or before the departure step.</param>
/// <param name="LatestStep">At or after the departure step.</param>
/// <param name="EarlyCostPerMinute">In currency units, from 0 to 1,000,000, with at most four decimals.</param>
/// <param name="LateCostPerMinute">Likewise.</param>
public sealed record BidFlexibility(
    int EarliestStep, int LatestStep, decimal EarlyCostPerMinute, decimal LateCostPerMinute)
{
    /// <summary>From fields of which any may be left out: a step is then the departure step, and a cost 0.</summary>
    internal static BidFlexibility? Of(int departureStep, int? earliest, int? latest, decimal? early, decimal? late) =>
        (earliest, latest, early, late) is (null, null, null, null)
            ? null
            : new(earliest ?? departureStep, latest ?? departureStep, early ?? 0, late ?? 0);
}

/// <summary>What a traveler would pay for one route.</summary>
/// <param name="Via">The ids of the route's bottlenecks, joined by <c>+</c> in any order.</param>
/// <param name="Amount">In currency units: whole cents, from 0 to 1,000,000.</param>
public sealed record BidOffer(string Via, decimal Amount);

/// <summary>The routes of one OD pair.</summary>
/// <param name="Origin">A source's id.</param>
/// <param name="Destination">A sink's id.</param>
/// <param name="Trips">The pair's forecast demand, over the steps that the times are for.</param>
/// <param name="FreeRoute">The route to expect without a permit.</param>
/// <param name="PricedRoutes">The routes that can be bid for, if any.</param>
public sealed record TripOffers(
    string Origin, string Destination, double Trips, RouteOffer FreeRoute, IReadOnlyList<RouteOffer> PricedRoutes)
{
    /// <summary>
    /// Whether every route takes a permit. <see cref="FreeRoute"/> is then the quickest of them, and its time includes
    /// the wait for a permit that is left over.
    /// </summary>
    public bool NoFreeRoute { get; init; }
}

/// <summary>One route, with its time in the forecast traffic.</summary>
/// <param name="Via">The ids of its bottlenecks joined by <c>+</c>; empty for a free route.</param>
/// <param name="Bottlenecks">Those ids.</param>
/// <param name="Cells">Cell ids, from the source to the sink.</param>
/// <param name="FreeFlowSeconds">Its time with no queues and no red lights.</param>
/// <param name="ExpectedSeconds">Its time when all permits are in use.</param>
/// <param name="SecondsSaved">Against the free route. It can be negative.</param>
public sealed record RouteOffer(
    string Via,
    IReadOnlyList<string> Bottlenecks,
    IReadOnlyList<string> Cells,
    double FreeFlowSeconds,
    double ExpectedSeconds,
    double SecondsSaved);

/// <summary>What simulated travelers offer.</summary>
public enum SimulatedValues
{
    /// <summary>
    /// A uniform random amount for their trip's quickest priced route, and for any other that is no longer than the
    /// free one.
    /// </summary>
    Uniform,

    /// <summary>What each route's forecast saving is worth at their own value of time.</summary>
    Time,
}

/// <summary>How to simulate bids.</summary>
public sealed record SimulatedBidOptions
{
    /// <summary>The same seed gives the same bids.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>How many travelers bid; null to go by <see cref="Share"/>.</summary>
    public int? Count { get; init; }

    /// <summary>
    /// The part of the trips that bid, of those whose quickest route is priced. Trips that have other offers bid a
    /// tenth as often.
    /// </summary>
    public double Share { get; init; } = 1;

    /// <summary>What they offer.</summary>
    public SimulatedValues Values { get; init; }

    /// <summary>
    /// How much earlier or later they would leave. A minute early costs half a minute of travel, and a minute late two.
    /// </summary>
    public double FlexibleMinutes { get; init; }

    /// <summary>The top of the range of uniform amounts, which starts at 0.</summary>
    public decimal HighestAmount { get; init; } = 4;

    /// <summary>What the travelers' names have before their number.</summary>
    public string NamePrefix { get; init; } = "simulated-";
}
