namespace Dta.Market.Contracts;

internal enum RoundState
{
    Open,
    Allocating,
    Published,
    Failed,
    Cancelled,
    Review,
    Voided,
}

/// <summary>One sale of permits, as it is stored.</summary>
[GenerateSerializer, Immutable]
internal sealed record Round(
    string Id,
    string Name,
    string Scenario,
    string Document,
    int Steps,
    double StepSeconds,
    RoundSettings Settings,
    DateTimeOffset CreatedAt,
    DateTimeOffset StartsAt,
    DateTimeOffset? ClosesAt)
{
    [Id(0)]
    public RoundState State { get; init; }

    /// <summary>Rises with every change of state.</summary>
    [Id(1)]
    public long Version { get; init; } = 1;

    /// <summary>The last version that clients were told of. It lags if a node dies just after a commit.</summary>
    [Id(2)]
    public long AnnouncedVersion { get; init; }

    /// <summary>Rises whenever a node takes the allocation on. Only the holder of the latest may write.</summary>
    [Id(3)]
    public long Fence { get; init; }

    /// <summary>How often the allocation was taken on since its last checkpoint.</summary>
    [Id(4)]
    public int Attempts { get; init; }

    /// <summary>All bids, simulated ones included.</summary>
    [Id(5)]
    public int BidCount { get; init; }

    [Id(6)]
    public int SimulatedBidCount { get; init; }

    [Id(7)]
    public RoundTotals? Totals { get; init; }

    [Id(8)]
    public string? Error { get; init; }

    /// <summary>Whether its allocation ends in publication, rather than in review.</summary>
    [Id(9)]
    public bool Publishes { get; init; } = true;

    [Id(10)]
    public Locale Locale { get; init; } = Locale.None;

    [Id(11)]
    public string? SeriesId { get; init; }

    [Id(12)]
    public Voiding? Voiding { get; init; }

    public DateTimeOffset TimeOf(int step) => StartsAt.AddMilliseconds(Math.Round(1000 * step * StepSeconds));
}

[GenerateSerializer, Immutable]
internal sealed record Voiding(DateTimeOffset At, string Reason);

[GenerateSerializer, Immutable]
internal sealed record RoundTotals(
    DateTimeOffset PublishedAt, long RevenueCents, long SimulatedRevenueCents, int Winners);

[GenerateSerializer, Immutable]
internal sealed record RoundProgress(string RoundId, string Stage, double Fraction, ProgressPoint[] Points)
{
    public const string Waiting = "waiting";
    public const string Searching = "searching";
    public const string Comparing = "comparing";
    public const string Done = "done";

    public static RoundProgress None(string roundId) => new(roundId, Waiting, 0, []);
}

[GenerateSerializer, Immutable]
internal sealed record ProgressPoint(int Generation, double Objective);
