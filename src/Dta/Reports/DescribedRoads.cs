namespace Dta.Reports;

/// <summary>Draws the roads whose courses the scenario states, with or without cells.</summary>
internal static class DescribedRoads
{
    public static IEnumerable<Stretch> Stretches(Scenario scenario, ILookup<string?, int[]> chainsByRoad)
    {
        var ways = scenario.Traversals.SelectMany(way => way.Roads.Select(road => (road, way)))
            .ToLookup(passing => passing.road, passing => passing.way);
        return scenario.Roads.Where(road => road.Line.Count > 0).SelectMany(road => chainsByRoad.Contains(road.Id)
            ? Along(scenario.Core.Network, road, [.. chainsByRoad[road.Id]])
            : [Stretch.Along(Neighbour(scenario, [.. ways[road.Id]]), road.Line) with { CellLess = road }]);
    }

    /// <summary>Each cell gets its part of the course. Turning lanes lie side by side, on the same part.</summary>
    private static IEnumerable<Stretch> Along(Core.Network network, RoadInfo road, int[][] chains)
    {
        var before = new int[chains.Length];
        foreach (var (index, chain) in chains.Index())
        {
            var feeders = network.Entering[chain[0]].Select(connector => network.From[connector]).ToArray();
            var feeder = Array.FindIndex(chains, 0, index, other => feeders.Contains(other[^1]));
            before[index] = feeder < 0 ? 0 : before[feeder] + chains[feeder].Length;
        }

        double count = chains.Select((chain, index) => before[index] + chain.Length).Max();
        return chains.Select((chain, index) => Stretch.Along(
            chain, Polyline.Between(road.Line, before[index] / count, (before[index] + chain.Length) / count)));
    }

    /// <summary>
    /// The cell whose traffic a road with none shows: the one that most of its ways come from or go to.
    /// </summary>
    private static int[] Neighbour(Scenario scenario, Traversal[] ways) =>
    [
        .. ways.OrderBy(way => way.Roads.Count).SelectMany(way => (string[])[way.To, way.From])
            .Select(id => scenario.CellNumbers[id]).Where(cell => scenario.Cells[cell].Kind == CellKind.Road)
            .CountBy(cell => cell).OrderByDescending(cell => cell.Value).Take(1).Select(cell => cell.Key),
    ];
}
