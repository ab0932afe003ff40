namespace Dta.Cli.Comparing;

/// <summary>The rows of a comparison.</summary>
internal enum Contender
{
    /// <summary>Everyone on the free-flow quickest route, for reference.</summary>
    Quickest,
    Auto,
    Lp,
    DantzigWolfe,
    Gradient,
    Rolling,
    RollingFifo,
}

/// <summary>What one run came to. Status is spelled as in summary.json.</summary>
internal sealed record Figures(
    string Status,
    bool StoppedEarly,
    double Hours,
    double RoutingOnlyHours,
    double CompletedTrips,
    double UnfinishedTrips,
    double QueueHours,
    double? LowerBoundHours,
    double Seconds,
    long PeakBytes);

/// <summary>A contender's figures, or why it has none.</summary>
internal sealed record Entry(Contender Contender, Figures? Figures, string? Refusal = null);
