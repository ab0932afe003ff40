using Dta.Core.Market;
using Dta.Tables;

namespace Dta;

// What makes a bid valid, for single bids and for files alike.
public sealed partial class PermitMarket
{
    /// <summary>The most amounts in one round, over all its travelers.</summary>
    internal const int MostBids = 1_000_000;

    internal const decimal LargestAmount = 1_000_000;

    /// <summary>
    /// What is wrong with a bid; empty if nothing is. A fault's place is its field: <c>traveler</c>, <c>origin</c>,
    /// <c>destination</c>, <c>departureStep</c>, <c>offers</c>, <c>offers[0].via</c> or <c>offers[0].amount</c>.
    /// </summary>
    public IReadOnlyList<InputFault> Check(Bid bid)
    {
        var faults = new List<InputFault>();
        Resolve(bid, faults);
        return faults;
    }

    /// <summary>The same bid with its vias spelled and ordered as they are on offer.</summary>
    /// <exception cref="InputException">The bid is at fault.</exception>
    public Bid Normalize(Bid bid)
    {
        var faults = new List<InputFault>();
        return Resolve(bid, faults) is { } bidder ? ToBid(bid.Traveler, bidder) : throw new InputException(faults);
    }

    /// <summary>
    /// Reads a CSV file of <c>traveler,origin,destination,departure_step,via,amount</c>, one row per amount.
    /// </summary>
    /// <exception cref="InputException">It lists every faulty row.</exception>
    public IReadOnlyList<Bid> ReadBids(string path) => BidFile.Read(this, path);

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

        if (!trips.TryGetValue((bid.Origin, bid.Destination), out var trip))
        {
            trip = -1;
            faults.Add(UnknownPair(bid.Origin, bid.Destination));
        }

        if (bid.DepartureStep < 0 || bid.DepartureStep >= Scenario.Steps)
        {
            faults.Add(new(
                "departureStep",
                $"Step {bid.DepartureStep} is outside the horizon.",
                $"Use a step from 0 to {Scenario.Steps - 1}."));
        }

        if (bid.Offers is not { Count: > 0 })
        {
            faults.Add(new("offers", "The bid is for no route.", "Offer an amount for at least one via."));
        }

        var amounts = new SortedList<int, long>();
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

    private int FindOffer(int trip, string? via)
    {
        var ids = (via ?? "").Split('+', StringSplitOptions.TrimEntries);
        foreach (var offer in Setup.Trips[trip].Offers)
        {
            var necks = Setup.Offers[offer].Via;
            if (necks.Length == ids.Length && necks.All(neck => ids.Contains(Bottlenecks[neck].Id)))
            {
                return offer;
            }
        }

        return -1;
    }

    private InputFault UnknownPair(string? origin, string? destination)
    {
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
