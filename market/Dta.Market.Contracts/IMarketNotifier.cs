namespace Dta.Market.Contracts;

/// <summary>How grains reach connected clients, on whichever node those are.</summary>
internal interface IMarketNotifier
{
    Task RoundChangedAsync(Round round);

    Task ProgressAsync(RoundProgress progress);

    /// <summary>Sends each traveler their own bid with its outcome.</summary>
    Task OutcomesAsync(IReadOnlyList<PlacedBid> bids);
}
