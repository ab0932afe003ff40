namespace Dta;

public sealed partial class ScenarioBuilder
{
    internal List<RoadInfo> Roads { get; } = [];

    internal List<Traversal> Traversals { get; } = [];

    /// <summary>Adds the names and courses of roads.</summary>
    public ScenarioBuilder AddRoads(IEnumerable<RoadInfo> roads) => Append(Roads, roads);

    /// <summary>
    /// The cells that all traffic on a road enters, where its restrictions and tolls sit; none for an unknown road. A
    /// road with no cells shares the next one if that carries just its traffic, and is otherwise given one.
    /// </summary>
    internal IReadOnlyList<string> EntryCells(string road)
    {
        var own = Cells.Where(cell => cell.Road == road).Select(cell => cell.Id).ToList();
        if (own.Count > 0)
        {
            var ids = own.ToHashSet();
            return [.. own.Except(Connectors.Where(inner => ids.Contains(inner.From) && ids.Contains(inner.To))
                .Select(inner => inner.To))];
        }

        return Roads.Find(known => known.Id == road) is { MaxFlow: not null } info
            ? [new CellLessRoad(this, info).Cell()]
            : [];
    }
}
