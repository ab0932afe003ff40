namespace Dta;

/// <summary>The vehicles for one destination in one cell. Rows for the same pair add up.</summary>
/// <param name="Cell">The id of a road or source.</param>
/// <param name="Destination">A sink's id.</param>
/// <param name="Vehicles">How many.</param>
public sealed record ObservedVehicles(string Cell, string Destination, double Vehicles);

/// <summary>A cell that passes fewer vehicles than usual.</summary>
/// <param name="Cell">Its id.</param>
/// <param name="MaxFlow">The vehicles per step that can still enter or leave it; 0 if it is blocked.</param>
/// <param name="Start">The first step of the loss.</param>
/// <param name="End">The step at which it is expected to be over; null if that is not known.</param>
public sealed record LostCapacity(string Cell, double MaxFlow = 0, int Start = 0, int? End = null);

/// <summary>How a <see cref="LiveController"/> works.</summary>
public sealed record ControllerOptions
{
    /// <summary>The steps that each region plans ahead. Null for 16.</summary>
    public int? Lookahead { get; init; }

    /// <summary>The charge for handing a vehicle on to another region.</summary>
    public ExitPenalty Penalty { get; init; }

    /// <summary>The cells in each automatic region. Null for 32.</summary>
    public int? RegionSize { get; init; }

    /// <summary>Threads to use; null for one per core. Decisions that finish in time do not depend on it.</summary>
    public int? Threads { get; init; }
}

/// <summary>What to do in one time step.</summary>
public sealed record ControlDecision
{
    internal ControlDecision()
    {
    }

    /// <summary>The time step.</summary>
    public int Step { get; internal init; }

    /// <summary>
    /// The shares at every cell with several connectors. For each cell and destination they add up to 1.
    /// </summary>
    public IReadOnlyList<TurnShare> Shares { get; internal init; } = [];

    /// <summary>True if there was no answer in time, so that these are the last good shares.</summary>
    public bool DeadlineMissed { get; internal init; }

    /// <summary>
    /// The step that the shares were worked out for; earlier than <see cref="Step"/> after a missed deadline.
    /// </summary>
    public int DecidedForStep { get; internal init; }

    /// <summary>How long the decision took.</summary>
    public double Seconds { get; internal init; }
}
