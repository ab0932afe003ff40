using static Dta.Tables.TableReader;

namespace Dta;

/// <summary>The checks of the roads' descriptions.</summary>
internal sealed partial class ScenarioValidator
{
    private void CheckRoads()
    {
        var ids = new HashSet<string>(parts.Roads.Count);
        foreach (var (index, road) in parts.Roads.Index())
        {
            if (string.IsNullOrWhiteSpace(road.Id) || !ids.Add(road.Id))
            {
                faults.Add($"roads[{index}].id", $"{Quote(road.Id)} is blank or a duplicate.", "List each road once.");
            }

            if (road.Line.Count == 1 || !road.Line.All(point => double.IsFinite(point.X) && double.IsFinite(point.Y)))
            {
                faults.Add($"roads[{index}].line", "It is not a line.", "Give two or more finite points, or none.");
            }

            if (road.MaxFlow is { } flow && !IsAmount(flow))
            {
                BadAmount($"roads[{index}].maxFlow", flow);
            }
        }

        foreach (var (index, way) in parts.Traversals.Index())
        {
            if (way.Roads.FirstOrDefault(road => !ids.Contains(road)) is { } unknown)
            {
                faults.Add($"traversals[{index}].roads", $"The road {Quote(unknown)} is unknown.", "List it in roads.");
            }
        }

        // Deleting a connector is the usual way to ban a turn, and takes its traversals with it.
        if (parts.Traversals.Count > 0 && parts.Connectors.ToHashSet() is var connectors)
        {
            parts.Traversals.RemoveAll(way => !connectors.Contains(new Connector(way.From, way.To)));
        }
    }
}
