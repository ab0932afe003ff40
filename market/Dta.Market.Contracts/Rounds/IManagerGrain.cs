using Orleans.Concurrency;

namespace Dta.Market.Contracts;

/// <summary>One per round, keyed by its id. It owns the round's life. <c>actor</c> names who asked.</summary>
internal interface IManagerGrain : IGrainWithStringKey
{
    /// <summary>Stores a new round. If it is already there, it is returned as it stands.</summary>
    Task<Round> OpenAsync(Round round, string actor);

    /// <summary>Replaces the round's simulated bids.</summary>
    Task<Round> SimulateAsync(SimulationRequest request, string actor);

    /// <summary>Closes the round and starts its allocation, without waiting for it.</summary>
    Task<Round> AllocateAsync(AllocationRequest? settings, string actor);

    /// <summary>Publishes the result under review. <c>version</c>, if given, is the one that was reviewed.</summary>
    Task<Round> PublishAsync(long? version, string actor);

    Task<Round> VoidAsync(string reason, string actor);

    Task<Round> CancelAsync(string actor);

    /// <summary>Does what is due: closes on time, resumes an allocation, tells clients what they have missed.</summary>
    Task TendAsync();

    /// <summary>The progress of the allocation that this activation runs, if any.</summary>
    [AlwaysInterleave]
    Task<RoundProgress?> GetProgressAsync();
}

/// <summary>Simulated travelers, with the options of <c>dta bids</c>.</summary>
[GenerateSerializer, Immutable]
internal sealed record SimulationRequest(
    int? Count, int? Seed = null, string? Values = null, double? FlexibleMinutes = null)
{
    public const int MostTravelers = 100_000;
}
