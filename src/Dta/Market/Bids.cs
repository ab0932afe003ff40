namespace Dta;

/// <summary>One traveler's trip, and what they would pay for priced routes. They win at most one.</summary>
/// <param name="Traveler">A name that no other bid of the round has.</param>
/// <param name="Origin">A source's id.</param>
/// <param name="Destination">A sink's id.</param>
/// <param name="DepartureStep">The step at which they leave.</param>
/// <param name="Offers">One or more amounts, each for another via.</param>
public sealed record Bid(
    string Traveler, string Origin, string Destination, int DepartureStep, IReadOnlyList<BidOffer> Offers);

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
    string Origin, string Destination, double Trips, RouteOffer FreeRoute, IReadOnlyList<RouteOffer> PricedRoutes);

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

/// <summary>
/// How to simulate bids. Each traveler offers a uniform random amount for their trip's quickest priced route,
/// and for any other that is no longer than the free one.
/// </summary>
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

    /// <summary>The top of the range of amounts, which starts at 0.</summary>
    public decimal HighestAmount { get; init; } = 4;

    /// <summary>What the travelers' names have before their number.</summary>
    public string NamePrefix { get; init; } = "simulated-";
}
