namespace Dta;

/// <summary>Why a run ended.</summary>
public enum RunStatus
{
    /// <summary>The method ended by its own rule.</summary>
    Done,

    /// <summary>The requested gap was reached.</summary>
    GapReached,

    /// <summary>The time limit came first.</summary>
    TimeLimit,

    /// <summary>The run was cancelled.</summary>
    Cancelled,

    /// <summary>The method's iteration limit came first.</summary>
    IterationLimit,

    /// <summary>The method stopped improving before it reached the gap.</summary>
    Stalled,
}

/// <summary>How far a run has come. Figures that the method does not have are null.</summary>
/// <param name="Iteration">Iterations done.</param>
/// <param name="Seconds">Computing time so far.</param>
/// <param name="TravelTimeHours">Total travel time of the best feasible plan.</param>
/// <param name="LowerBoundHours">The best lower bound.</param>
/// <param name="Gap">The gap, as a fraction.</param>
public sealed record RunProgress(
    int Iteration, double Seconds, double? TravelTimeHours, double? LowerBoundHours, double? Gap)
{
    /// <summary>The method's own figures, by column name in iterations.csv.</summary>
    public IReadOnlyDictionary<string, double> Details { get; init; } = new Dictionary<string, double>();
}
