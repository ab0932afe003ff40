namespace Dta;

public sealed partial class Scenario
{
    /// <summary>The roads' names and courses, where it has them. An import lists every link.</summary>
    public IReadOnlyList<RoadInfo> Roads { get; }

    internal IReadOnlyList<Traversal> Traversals { get; }

    /// <summary>By connector: the roads with no cells that its traffic passes.</summary>
    internal IReadOnlyList<string>[] RoadsPassed()
    {
        var passed = new IReadOnlyList<string>[Connectors.Count];
        Array.Fill(passed, []);
        foreach (var way in Traversals.Reverse())
        {
            var (from, to) = (CellNumbers[way.From], CellNumbers[way.To]);
            passed[Dta.Core.NetworkModule.connectorBetween(Core.Network, from, to)] = way.Roads;
        }

        return passed;
    }
}
