namespace Dta.Market.Grains;

/// <summary>Between a bid as sent, as the library takes it, and as stored.</summary>
internal static class BidConversion
{
    /// <summary>Refuses a request with a field left out, since a missing step or amount is not 0.</summary>
    public static Bid Complete(string traveler, BidRequest request)
    {
        List<InputFault> faults = [];
        Require(request.Origin, "origin", "Choose where the trip starts.");
        Require(request.Destination, "destination", "Choose where the trip ends.");
        Require(request.DepartureStep, "departureStep", "Choose when the trip starts.");
        Require(request.Offers, "offers", "Offer an amount for at least one route.");
        foreach (var (i, offer) in (request.Offers ?? []).Index())
        {
            Require(offer?.Via, $"offers[{i}].via", "Name a route on offer.");
            Require(offer?.Amount, $"offers[{i}].amount", "Give an amount.");
        }

        InputRefusal.ThrowIfAny(faults);
        return new Bid(
            traveler, request.Origin!, request.Destination!, request.DepartureStep!.Value,
            [.. request.Offers!.Select(offer => new BidOffer(offer!.Via!, offer.Amount!.Value))])
        {
            Flexibility = BidFlexibility.Of(
                request.DepartureStep.Value, request.EarliestStep, request.LatestStep, request.EarlyCostPerMinute,
                request.LateCostPerMinute),
        };

        void Require(object? value, string field, string remedy)
        {
            if (value is null)
            {
                faults.Add(new InputFault(field, "This is missing.", remedy));
            }
        }
    }

    // Rounding drops only trailing zeros here: a fraction of a cent has been refused.
    public static PlacedBid Place(this Bid bid, string roundId, bool simulated, DateTimeOffset now) => new(
        roundId, bid.Traveler, simulated, bid.Origin, bid.Destination, bid.DepartureStep,
        [.. bid.Offers.Select(offer => new Offer(offer.Via, Math.Round(offer.Amount, 2)))],
        now.AddTicks(-(now.Ticks % TimeSpan.TicksPerMicrosecond)))
    {
        Flexibility = bid.Flexibility is var (earliest, latest, early, late)
            ? new(earliest, latest, early, late)
            : null,
    };

    public static Bid ToBid(this PlacedBid bid) => new(
        bid.Traveler, bid.Origin, bid.Destination, bid.DepartureStep,
        [.. bid.Offers.Select(offer => new BidOffer(offer.Via, offer.Amount))])
    {
        Flexibility = bid.Flexibility is var (earliest, latest, early, late)
            ? new(earliest, latest, early, late)
            : null,
    };
}
