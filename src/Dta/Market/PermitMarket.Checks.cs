using Dta.Core.Market;
using Dta.Tables;

namespace Dta;

// What makes a bid valid, for single bids and for files alike.
public sealed partial class PermitMarket
{
    /// <summary>The most amounts in one round, over all its travelers.</summary>
    internal const int MostBids = 2_000_000;

    internal const decimal LargestAmount = AuctionModule.MostCents / 100;

    internal const int CostDecimals = 4;

    private readonly Dictionary<(int Trip, string Via), int> offersByVia;
    private readonly IdIndex originIds;
    private readonly IdIndex destinationIds;
    private readonly IdIndex bottleneckIds;

    /// <summary>
    /// What is wrong with a bid; empty if nothing is. A fault's place is its field: <c>traveler</c>, <c>origin</c>,
    /// <c>destination</c>, <c>departureStep</c>, <c>offers</c>, <c>offers[0].via</c>, <c>offers[0].amount</c>,
    /// <c>earliestStep</c>, <c>latestStep</c>, <c>earlyCostPerMinute</c> or <c>lateCostPerMinute</c>.
    /// </summary>
    public IReadOnlyList<InputFault> Check(Bid bid)
    {
        var faults = new List<InputFault>();
        Resolve(bid, faults);
        return faults;
    }

    /// <summary>The same bid with its ids spelled, and its vias ordered, as they are on offer.</summary>
    /// <exception cref="InputException">The bid is at fault.</exception>
    public Bid Normalize(Bid bid)
    {
        var faults = new List<InputFault>();
        return Resolve(bid, faults) is { } bidder
            ? ToBid(bid.Traveler, bidder) with { Flexibility = bid.Flexibility }
            : throw new InputException(faults);
    }

    /// <summary>
    /// Reads a CSV file of <c>traveler,origin,destination,departure_step,via,amount</c>, one row per amount. It
    /// may add <c>earliest_step,latest_step,early_cost_per_minute,late_cost_per_minute</c>.
    /// </summary>
    /// <exception cref="InputException">It lists every faulty row.</exception>
    public IReadOnlyList<Bid> ReadBids(string path) => ReadBids(path, TimeOnly.MinValue);

    /// <summary>The same for a file that may give clock times, with step 0 at <paramref name="start"/>.</summary>
    /// <exception cref="InputException">It lists every faulty row.</exception>
    public IReadOnlyList<Bid> ReadBids(string path, TimeOnly start) => BidReader.Read(this, path, start);

    internal static (string Problem, string Remedy)? AmountFault(decimal amount) => amount switch
    {
        < 0 => ($"The amount {amount} is negative.", "Offer 0 or more."),
        > LargestAmount => ($"The amount {amount} is too large.", $"Offer at most {LargestAmount:N0}."),
        _ when amount % 0.01m != 0 => ($"The amount {amount} has a fraction of a cent.", "Round it to two decimals."),
        _ => null,
    };

    /// <summary>The bid in the core's terms, or null with its faults added.</summary>
    internal Bidder? Resolve(Bid bid, List<InputFault> faults)
    {
        var before = faults.Count;
        if (string.IsNullOrWhiteSpace(bid.Traveler))
        {
            faults.Add(new("traveler", "The traveler has no name.", "Give each traveler a name of their own."));
        }

        var trip = FindTrip(bid.Origin, bid.Destination);
        if (trip < 0)
        {
            faults.Add(UnknownPair(bid.Origin, bid.Destination));
        }

        if (bid.DepartureStep < 0 || bid.DepartureStep >= Scenario.Steps)
        {
            faults.Add(new(
                "departureStep",
                $"Step {bid.DepartureStep} is outside the horizon.",
                $"Use a step from 0 to {Scenario.Steps - 1}."));
        }

        if (bid.Flexibility is { } flexibility)
        {
            CheckFlexibility(bid.DepartureStep, flexibility, faults);
        }

        if (bid.Offers is not { Count: > 0 })
        {
            faults.Add(new("offers", "The bid is for no route.", "Offer an amount for at least one via."));
        }

        var amounts = new SortedList<int, long>(bid.Offers?.Count ?? 0);
        foreach (var (index, offer) in (bid.Offers ?? []).Index())
        {
            var fault = offer is null ? ("There is no amount.", "Offer 0 or more.") : AmountFault(offer.Amount);
            var found = trip < 0 ? -1 : FindOffer(trip, offer?.Via);
            if (found < 0 && trip >= 0)
            {
                faults.Add(NotOnOffer($"offers[{index}].via", trip, offer?.Via));
            }
            else if (found >= 0 && !amounts.TryAdd(found, fault is null ? (long)(offer!.Amount * 100) : 0))
            {
                faults.Add(
                    new(
                        $"offers[{index}].via",
                        $"There is already an amount for {vias[found]}.",
                        "Keep one of the two."));
            }

            if (fault is var (problem, remedy))
            {
                faults.Add(new($"offers[{index}].amount", problem, remedy));
            }
        }

        return faults.Count > before
            ? null
            : new Bidder(trip, bid.DepartureStep, [.. amounts.Keys], [.. amounts.Values]);
    }

    private static string Some(IEnumerable<string> ids)
    {
        const int MostShown = 12;
        var shown = ids.Distinct().Take(MostShown + 1).ToList();
        return string.Join(", ", shown.Take(MostShown)) + (shown.Count > MostShown ? ", ..." : "");
    }

    private void CheckFlexibility(int departure, BidFlexibility flexibility, List<InputFault> faults)
    {
        var (earliest, latest, early, late) = flexibility;
        void CheckStep(string field, int step, bool holdsDeparture, int least, int most)
        {
            if (step < least || step > most)
            {
                var problem = holdsDeparture
                    ? $"Step {step} is outside the horizon."
                    : $"The range from step {earliest} to {latest} does not hold the departure step, {departure}.";
                faults.Add(new(field, problem, $"Use a step from {least} to {most}."));
            }
        }

        void CheckCost(string field, decimal cost)
        {
            if (cost is < 0 or > LargestAmount || cost != Math.Round(cost, CostDecimals))
            {
                faults.Add(new(
                    field,
                    cost < 0 ? $"The cost {cost} is negative." : $"The cost is {cost}.",
                    $"Use from 0 to {LargestAmount:N0} a minute, with at most {CostDecimals} decimals."));
            }
        }

        if (departure >= 0 && departure < Scenario.Steps)
        {
            CheckStep("earliestStep", earliest, earliest <= departure, 0, departure);
            CheckStep("latestStep", latest, latest >= departure, departure, Scenario.Steps - 1);
        }

        CheckCost("earlyCostPerMinute", early);
        CheckCost("lateCostPerMinute", late);
    }

    /// <summary>The trip between these ids, spelled exactly or as <see cref="IdIndex"/> allows; -1 if none.</summary>
    internal int FindTrip(string origin, string destination) =>
        trips.TryGetValue((origin, destination), out var trip) ? trip
        : originIds.TryFind(origin, out var from) && destinationIds.TryFind(destination, out var to)
            ? trips.GetValueOrDefault((EndsOf(Setup.Trips[from]).Origin, EndsOf(Setup.Trips[to]).Destination), -1)
            : -1;

    private int FindOffer(int trip, string? via)
    {
        if (offersByVia.TryGetValue((trip, via ?? ""), out var offer))
        {
            return offer;
        }

        var necks = (via ?? "").Split('+', StringSplitOptions.TrimEntries)
            .Select(id => bottleneckIds.TryFind(id, out var neck) ? neck : -1).Order().ToArray();
        return Setup.Trips[trip].Offers.FirstOrDefault(each => Setup.Offers[each].Via.SequenceEqual(necks), -1);
    }

    private InputFault UnknownPair(string? origin, string? destination)
    {
        origin = originIds.TryFind(origin, out var from) ? EndsOf(Setup.Trips[from]).Origin : origin;
        var reached = Some(trips.Keys.Where(pair => pair.Origin == origin).Select(pair => pair.Destination));
        return reached.Length == 0
            ? new(
                "origin",
                $"No OD pair starts at {TableReader.Quote(origin)}.",
                $"Use one of {Some(trips.Keys.Select(pair => pair.Origin))}.")
            : new(
                "destination",
                $"No OD pair goes from {origin} to {TableReader.Quote(destination)}.",
                $"From there, use one of {reached}.");
    }

    private InputFault NotOnOffer(string place, int trip, string? via)
    {
        var (origin, destination) = EndsOf(Setup.Trips[trip]);
        var offered = Some(Setup.Trips[trip].Offers.Select(ViaOf));
        return new(
            place,
            $"The via {TableReader.Quote(via)} is not on offer from {origin} to {destination}.",
            offered.Length == 0 ? "This trip has no priced route, so it needs no bid." : $"Use one of {offered}.");
    }
}
