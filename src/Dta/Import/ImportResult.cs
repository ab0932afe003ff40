namespace Dta;

/// <summary>A scenario made from a network, with an account of how it was made.</summary>
public sealed class ImportResult
{
    internal ImportResult(Scenario scenario, ImportCounts counts, InputNotes notes) =>
        (Scenario, Counts) = (scenario.With(notes), counts);

    /// <summary>The cells and demand.</summary>
    public Scenario Scenario { get; }

    /// <summary>What the files held, and what became of their trips.</summary>
    public ImportCounts Counts { get; }

    /// <summary>Each unit and setting that was chosen for the user, with the reason.</summary>
    public IReadOnlyList<string> Assumptions => Scenario.Notes.Assumptions;

    /// <summary>Everything that was left out, filled in or adjusted, and figures that look wrong.</summary>
    public IReadOnlyList<string> Warnings => Scenario.Notes.Warnings;

    /// <summary>Each file, sheet and column that holds data and was not read.</summary>
    public IReadOnlyList<string> Unused => Scenario.Notes.Unused;
}

/// <summary>
/// The figures of an import. Trips are counted after <see cref="ImportOptions.DemandScale"/>; those loaded, the
/// intrazonal and the unreachable add up to <see cref="TotalTrips"/>.
/// </summary>
public sealed record ImportCounts
{
    internal ImportCounts()
    {
    }

    /// <summary><c>TNTP</c>, <c>GMNS</c> or <c>OpenStreetMap</c>.</summary>
    public string Format { get; internal init; } = "";

    /// <summary>Rows of the node table; in TNTP, the nodes that links name.</summary>
    public int Nodes { get; internal init; }

    /// <summary>Rows of the link table.</summary>
    public int Links { get; internal init; }

    /// <summary>Rows of the link table that cars may use.</summary>
    public int CarLinks { get; internal init; }

    /// <summary>Zones, each with one source and one sink.</summary>
    public int Zones { get; internal init; }

    /// <summary>Nodes that run on a signal timing.</summary>
    public int Signals { get; internal init; }

    /// <summary>All trips by motor vehicle in the demand, in car units.</summary>
    public double TotalTrips { get; internal init; }

    /// <summary>Trips in the scenario.</summary>
    public double Trips { get; internal init; }

    /// <summary>Trips that start and end in one zone, and so use no road.</summary>
    public double IntrazonalTrips { get; internal init; }

    /// <summary>Trips with no path, or from or to a zone that the network lacks.</summary>
    public double UnreachableTrips { get; internal init; }

    /// <summary>Trips on foot, by bicycle or as a passenger. They are left out, and are in no other figure.</summary>
    public double OtherModeTrips { get; internal init; }

    /// <summary>Zone pairs with trips, intrazonal ones included.</summary>
    public int PositivePairs { get; internal init; }

    /// <summary>Pairs of different zones with trips.</summary>
    public int InterzonalPairs { get; internal init; }

    /// <summary>The pairs whose trips cannot be served, most trips first.</summary>
    public IReadOnlyList<UnreachablePair> UnreachablePairs { get; internal init; } = [];

    /// <summary>The least free-flow time among car links whose files give one.</summary>
    public double ShortestLinkSeconds { get; internal init; }

    /// <summary>The median of those times.</summary>
    public double MedianLinkSeconds { get; internal init; }

    /// <summary>The greatest of those times.</summary>
    public double LongestLinkSeconds { get; internal init; }

    /// <summary>
    /// Seconds in the unit of the files' free-flow times; null where times come from length and speed.
    /// </summary>
    public double? TimeUnitSeconds { get; internal init; }

    /// <summary>Links whose free-flow time is not a whole number of steps.</summary>
    public int RoundedLinks { get; internal init; }

    /// <summary>Links that take less than one step, and have one cell or none.</summary>
    public int LinksShorterThanStep { get; internal init; }

    /// <summary>
    /// The time that rounding adds to or takes from links, as a fraction of the trips' free-flow time.
    /// </summary>
    public double RoundingError { get; internal init; }

    /// <summary>The same for whole trips, in which the errors of links mostly cancel.</summary>
    public double TripTimeError { get; internal init; }

    /// <summary>The net change in the trips' free-flow time, as a fraction; positive if they take longer.</summary>
    public double RoundingBias { get; internal init; }
}

/// <summary>Trips that cannot be served.</summary>
/// <param name="Origin">The zone that they start in.</param>
/// <param name="Destination">The zone that they are bound for.</param>
/// <param name="Trips">How many there are.</param>
public sealed record UnreachablePair(string Origin, string Destination, double Trips);
