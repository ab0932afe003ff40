namespace Dta.Market.Contracts;

/// <summary>One per account, keyed by its id. It takes that traveler's changes one at a time, in order.</summary>
internal interface ITravelerGrain : IGrainWithStringKey
{
    /// <summary>Places or replaces the bid, and returns once it is on disk.</summary>
    Task<PlacedBid> PlaceBidAsync(string roundId, BidRequest request);

    Task WithdrawBidAsync(string roundId);
}
