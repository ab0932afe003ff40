using System.Globalization;

namespace Dta.Market.Grains;

/// <summary>What a bid must pass, whether it comes by hand or stands in a series.</summary>
internal sealed class BidCheck(decimal? maxAmount)
{
    public PlacedBid Accept(
        PermitMarket market, RoundSettings settings, string roundId, string traveler, BidRequest request,
        DateTimeOffset now)
    {
        var bid = BidConversion.Complete(traveler, request);
        var onOffer = InputRefusal.From(() => market.Normalize(bid));
        InputRefusal.ThrowIfAny(FaultsInRound(settings, bid));
        return onOffer.Place(roundId, simulated: false, now);
    }

    public IReadOnlyList<InputFault> Faults(PermitMarket market, RoundSettings settings, Bid bid) =>
        market.Check(bid) is [_, ..] faults ? faults : FaultsInRound(settings, bid);

    private InputFault[] FaultsInRound(RoundSettings settings, Bid bid) =>
        BidRound.FlexibilityFault(bid, SettingsConversion.MethodOf(settings.Method)) is { } flexible ? [flexible]
        : maxAmount is null ? []
        : AboveTheCap(bid);

    private InputFault[] AboveTheCap(Bid bid) =>
    [
        .. from offer in bid.Offers.Index()
           where offer.Item.Amount > maxAmount
           select new InputFault(
               $"offers[{offer.Index}].amount",
               string.Create(CultureInfo.InvariantCulture, $"This market takes no bid above {maxAmount:0.00}."),
               "Offer that or less."),
    ];
}
