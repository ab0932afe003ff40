namespace Dta.Market.Contracts;

/// <summary>A bid as a traveler sent it, before any check.</summary>
[GenerateSerializer, Immutable]
internal sealed record BidRequest(string? Origin, string? Destination, int? DepartureStep, OfferRequest?[]? Offers);

[GenerateSerializer, Immutable]
internal sealed record OfferRequest(string? Via, decimal? Amount);

/// <summary>A valid bid. <c>Traveler</c> is an account's id, or the name of a simulated traveler.</summary>
[GenerateSerializer, Immutable]
internal sealed record PlacedBid(
    string RoundId,
    string Traveler,
    bool Simulated,
    string Origin,
    string Destination,
    int DepartureStep,
    Offer[] Offers,
    DateTimeOffset PlacedAt,
    Outcome? Outcome = null);

[GenerateSerializer, Immutable]
internal sealed record Offer(string Via, decimal Amount);

/// <summary>What a published round means for one bidder. <c>Cells</c> is the route to drive.</summary>
[GenerateSerializer, Immutable]
internal sealed record Outcome(bool Won, string Via, long ChargeCents, string[] Cells, double Seconds, string? Reason);
