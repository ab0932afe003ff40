namespace Dta.Market.Server;

/// <summary>A bottleneck, by its id and by what drivers call it.</summary>
internal sealed record PricedRoad(string Id, string Name);

/// <summary>One street of a route, with its time at free flow and whether it takes the permit.</summary>
internal sealed record Direction(string Name, double Minutes, bool Priced);

/// <summary>Routes in words: street names where the network has them, and otherwise its own ids.</summary>
internal static class Directions
{
    public static PricedRoad Road(Scenario scenario, string bottleneck)
    {
        var roads = scenario.Market!.Bottlenecks.Single(neck => neck.Id == bottleneck).Cells
            .Select(id => CellOf(scenario, id).Road).ToHashSet();
        var streets = scenario.Roads.Where(road => roads.Contains(road.Id)).Select(road => road.Name)
            .OfType<string>().Distinct().ToList();
        return new(bottleneck, streets.Count > 0 ? string.Join(" and ", streets) : bottleneck);
    }

    public static PricedRoad[] Roads(Scenario scenario, PermitTrip trip) =>
        [.. trip.Bottlenecks().Select(id => Road(scenario, id))];

    public static Direction[] Along(Scenario scenario, PermitTrip trip)
    {
        var priced = scenario.Market!.Bottlenecks.SelectMany(neck => neck.Cells).ToHashSet();
        var cells = trip.Cells.Select(id => CellOf(scenario, id)).Where(cell => cell.Kind == CellKind.Road)
            .ToLookup(cell => cell.Road ?? cell.Id);
        var roads = scenario.RoadsAlong(trip.Cells) is [_, ..] named
            ? named
            : [.. cells.Select(cell => new RoadInfo(cell.Key))];
        List<(string Name, List<Cell> Cells)> streets = [];
        foreach (var road in roads)
        {
            if (streets is not [.., var last] || last.Name != (road.Name ?? road.Id))
            {
                streets.Add((road.Name ?? road.Id, []));
            }

            streets[^1].Cells.AddRange(cells[road.Id]);
        }

        return
        [
            .. streets.Select(street => new Direction(
                street.Name, street.Cells.Count * scenario.StepSeconds / 60,
                street.Cells.Any(cell => priced.Contains(cell.Id)))),
        ];
    }

    private static Cell CellOf(Scenario scenario, string id) => scenario.Cells[scenario.CellNumbers[id]];
}
