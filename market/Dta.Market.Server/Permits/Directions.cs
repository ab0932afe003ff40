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
        var cells = scenario.Market!.Bottlenecks.Single(neck => neck.Id == bottleneck).Cells;
        var streets = cells.Select(id => StreetOf(scenario, CellOf(scenario, id))).OfType<string>().Distinct().ToList();
        return new(bottleneck, streets.Count > 0 ? string.Join(" and ", streets) : bottleneck);
    }

    public static PricedRoad[] Roads(Scenario scenario, PermitTrip trip) =>
        [.. trip.Bottlenecks().Select(id => Road(scenario, id))];

    public static Direction[] Along(Scenario scenario, PermitTrip trip)
    {
        var priced = scenario.Market!.Bottlenecks.SelectMany(neck => neck.Cells).ToHashSet();
        List<(string Name, int Cells, bool Priced)> streets = [];
        foreach (var cell in trip.Cells.Select(id => CellOf(scenario, id)).Where(cell => cell.Kind == CellKind.Road))
        {
            var name = StreetOf(scenario, cell) ?? cell.Road ?? cell.Id;
            if (streets is not [.., var last] || last.Name != name)
            {
                streets.Add((name, 0, false));
            }

            streets[^1] = (name, streets[^1].Cells + 1, streets[^1].Priced || priced.Contains(cell.Id));
        }

        return [.. streets.Select(street => new Direction(
            street.Name, street.Cells * scenario.StepSeconds / 60, street.Priced))];
    }

    private static Cell CellOf(Scenario scenario, string id) => scenario.Cells[scenario.CellNumbers[id]];

    private static string? StreetOf(Scenario scenario, Cell cell) => null;
}
