namespace Dta;

public sealed partial record ImportOptions
{
    /// <summary>
    /// Currency units in one unit of the files' tolls: 0.01 for cents. By default as a GMNS folder states, while TNTP
    /// tolls are not charged.
    /// </summary>
    public double? TollUnit { get; init; }

    internal bool HasWaveRatio { get; private init; }

    /// <summary>Roads or link ids that get a cell however short they are, so that they can be changed.</summary>
    internal IReadOnlyCollection<string> RoadsWithCells { get; init; } = [];

    /// <summary>Cuts as version 0.1 did, for the files that name its cells.</summary>
    internal bool AsReleased { get; init; }

    /// <summary>The least horizon, in steps.</summary>
    internal int LeastSteps { get; init; }

    /// <summary>A default horizon may have been longer then, so it grows to the steps that a file names.</summary>
    internal ImportOptions ForReleasedFiles(int steps) =>
        this with { AsReleased = true, LeastSteps = HorizonMinutes is null ? steps : 0 };
}
