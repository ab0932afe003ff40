using System.Runtime.CompilerServices;
using Dta.Core;
using Dta.Core.Equilibrium;
using Dta.Core.Market;
using CoreSetup = Dta.Core.Market.MarketSetup;

namespace Dta;

/// <summary>
/// A scenario's permit market: what is on offer, which bids are valid, and who wins. Threads may share one.
/// </summary>
public sealed partial class PermitMarket
{
    private static readonly ConditionalWeakTable<Scenario, PermitMarket> Known = [];

    private readonly Dictionary<(string Origin, string Destination), int> trips;
    private readonly string[] vias;
    private readonly Lazy<Assignment> forecast;
    private readonly Lazy<IReadOnlyList<TripOffers>> offers;

    private PermitMarket(Scenario scenario)
    {
        var market = scenario.Market ?? throw new InputException(
            $"{scenario.Name}, market",
            "The scenario has no market.",
            "Add one, or have `dta propose` write one into it.");
        Scenario = scenario;
        Bottlenecks = market.Bottlenecks;
        Setup = MarketSetupModule.create(
            scenario.Core,
            [
                .. from neck in Bottlenecks
                   let cells = neck.Cells.Select(id => scenario.CellNumbers[id])
                   select new Core.Market.Bottleneck([.. cells], neck.Capacity),
            ],
            Math.Min(market.WindowSteps ?? scenario.Steps, scenario.Steps),
            market.ValueOfTimePerHour);
        trips = Setup.Trips.Index().ToDictionary(trip => EndsOf(trip.Item), trip => trip.Index);
        vias = [.. Setup.Offers.Select(offer => string.Join('+', offer.Via.Select(neck => Bottlenecks[neck].Id)))];
        RefuseTripsWithoutFreeRoute();
        forecast = new(() =>
        {
            Equilibrium.RequireMemory(scenario, Environment.ProcessorCount);
            return Appraise.forecast(RunContext.unlimited(Environment.ProcessorCount), Setup);
        });
        offers = new(() => [.. Setup.Trips.Select((trip, index) => OffersOf(index, BusySteps(trip)))]);
    }

    /// <summary>The scenario.</summary>
    public Scenario Scenario { get; }

    /// <summary>The length of a permit window. A permit counts in the window of its departure step.</summary>
    public int WindowSteps => Setup.WindowSteps;

    /// <summary>The windows in the horizon.</summary>
    public int WindowCount => Setup.Windows;

    /// <summary>
    /// Every OD pair's routes, with times averaged over its demand. The first use solves an equilibrium.
    /// </summary>
    public IReadOnlyList<TripOffers> Offers => offers.Value;

    internal CoreSetup Setup { get; }

    internal IReadOnlyList<Bottleneck> Bottlenecks { get; }

    /// <summary>The market of a scenario. It is worked out once, and kept as long as the scenario.</summary>
    /// <exception cref="InputException">There is no market, or an OD pair cannot avoid the bottlenecks.</exception>
    public static PermitMarket Of(Scenario scenario) => Known.GetValue(scenario, key => new PermitMarket(key));

    /// <summary>
    /// One OD pair's routes with the times of one departure step; null if there is no such pair or step.
    /// </summary>
    public TripOffers? OffersAt(string origin, string destination, int departureStep) =>
        trips.TryGetValue((origin, destination), out var trip) && departureStep >= 0 && departureStep < Scenario.Steps
            ? OffersOf(trip, [(departureStep, 1)]) with { Trips = Setup.Trips[trip].Demand[departureStep] }
            : null;

    /// <summary>Simulated bids, spread over the OD pairs and steps like the demand that has a reason to bid.</summary>
    /// <exception cref="InputException">
    /// An option is at fault, or bids are asked for where no trip has an offer.
    /// </exception>
    public IReadOnlyList<Bid> SimulateBids(SimulatedBidOptions? options = null)
    {
        options ??= new SimulatedBidOptions();
        var interested = SimulatedBids.interested(Setup);
        var count = options.Count ?? Math.Round(options.Share * interested);
        var mostTravelers = MostBids / Setup.Trips.Select(trip => trip.Offers.Length).Append(1).Max();
        var faults = new FaultList();
        if (options.Share is not (>= 0 and <= 1))
        {
            faults.Add("--share", $"It is {options.Share}.", "Use a number from 0 to 1.");
        }
        else if (count < 0 || count > mostTravelers)
        {
            faults.Add("--count", $"It comes to {count:N0} travelers.", $"Use from 0 to {mostTravelers:N0}.");
        }
        else if (count > 0 && interested == 0)
        {
            faults.Add(
                "--count",
                "No trip of this scenario has a priced route to bid for.",
                "Choose bottlenecks that its trips pass.");
        }

        if (AmountFault(options.HighestAmount) is var (problem, remedy))
        {
            faults.Add("--highest", problem, remedy);
        }

        faults.ThrowIfAny();
        return
        [
            .. SimulatedBids.generate(Setup, options.Seed, (int)count, (long)(options.HighestAmount * 100))
                .Select((bidder, index) => ToBid($"{options.NamePrefix}{index + 1}", bidder)),
        ];
    }

    /// <summary>
    /// Chooses the winners and predicts the traffic. The order of the bids does not matter. At a time limit or on
    /// cancellation it returns the best allocation so far, and <see cref="AllocationResult.Finished"/> is false.
    /// </summary>
    /// <exception cref="InputException">
    /// A bid or an option is at fault, or the checkpoint is of another run.
    /// </exception>
    public AllocationResult Allocate(
        IEnumerable<Bid> bids,
        AllocationOptions? options = null,
        IProgress<AllocationProgress>? progress = null,
        CancellationToken cancellation = default) =>
        new AllocationRun(new BidRound(this, bids, options ?? new AllocationOptions()), progress, cancellation).Run();

    internal string ViaOf(int offer) => vias[offer];

    internal (string Origin, string Destination) EndsOf(Trip trip) =>
        (Scenario.Cells[trip.Origin].Id, Scenario.DestinationId(trip.Destination));

    internal Bid ToBid(string traveler, Bidder bidder)
    {
        var (origin, destination) = EndsOf(Setup.Trips[bidder.Trip]);
        return new Bid(
            traveler,
            origin,
            destination,
            bidder.Step,
            [.. bidder.Offers.Zip(bidder.Cents, (offer, cents) => new BidOffer(vias[offer], Money.Of(cents)))]);
    }

    private static (int Step, double Weight)[] BusySteps(Trip trip) =>
        trip.Demand.Sum() is > 0 and var total
            ? [.. from step in trip.Demand.Index() where step.Item > 0 select (step.Index, step.Item / total)]
            : [(0, 1)];

    private TripOffers OffersOf(int index, (int Step, double Weight)[] steps)
    {
        var (trip, routes) = (Setup.Trips[index], forecast.Value.Groups[index]);
        double Seconds(Route route) => Scenario.StepSeconds * steps.Sum(each => each.Weight * route.Times[each.Step]);
        var free = routes.Free.MinBy(Seconds)!;
        RouteOffer Describe(Route route, string via) => new(
            via,
            via.Split('+', StringSplitOptions.RemoveEmptyEntries),
            RouteTables.CellsOf(Scenario, route.Connectors),
            route.Connectors.Length * Scenario.StepSeconds,
            Math.Round(Seconds(route), 3),
            Math.Round(Seconds(free) - Seconds(route), 3) + 0.0);

        var (origin, destination) = EndsOf(trip);
        return new TripOffers(
            origin,
            destination,
            trip.Demand.Sum(),
            Describe(free, ""),
            [.. routes.Priced.Zip(trip.Offers, (route, offer) => Describe(route, vias[offer]))]);
    }

    private void RefuseTripsWithoutFreeRoute()
    {
        var faults = new FaultList();
        foreach (var trip in Setup.Trips.Where(trip => trip.FreeRoutes.Length == 0))
        {
            var (origin, destination) = EndsOf(trip);
            faults.Add(
                $"{Scenario.Name}, market.bottlenecks",
                $"Every route from {origin} to {destination} crosses a bottleneck "
                    + $"(the quickest: {vias[trip.Offers[0]]}), so those who win no permit could not travel.",
                "Take out or move a bottleneck, so that one route stays free.");
        }

        faults.ThrowIfAny();
    }
}

/// <summary>Money is kept as whole cents, and shown in currency units.</summary>
internal static class Money
{
    /// <summary>With two decimals, so that 2.5 is written 2.50.</summary>
    public static decimal Of(long cents) => cents * 0.01m;
}
