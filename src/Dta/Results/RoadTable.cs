using Dta.Core;

namespace Dta;

/// <summary>Adds a plan's cells up to roads and its steps to intervals.</summary>
internal static class RoadTable
{
    private const double IntervalSeconds = 300;

    /// <summary>Fewer vehicles than this are the tail of a drained queue, and get no row.</summary>
    private const double Trace = 1e-9;

    /// <summary>A toll is a mean by vehicle, and over fewer than this it would be noise.</summary>
    private const double LeastTolled = 1e-3;

    public static IReadOnlyList<RoadInterval> Of(RunResult result)
    {
        var (scenario, plan, network) = (result.Scenario, result.Plan, result.Scenario.Core.Network);
        var roads = scenario.Cells.Index()
            .Where(cell => cell.Item.Kind != CellKind.Sink)
            .GroupBy(cell => cell.Item.Road ?? cell.Item.Id, cell => cell.Index);
        var length = (int)Math.Clamp(Math.Round(IntervalSeconds / scenario.StepSeconds), 1, scenario.Steps);
        var table = new List<RoadInterval>();
        foreach (var road in roads)
        {
            var cells = road.ToHashSet();
            var exits =
                cells.Where(cell => network.Leaving[cell].Any(next => !cells.Contains(network.To[next]))).ToHashSet();
            for (var start = 0; start < scenario.Steps; start += length)
            {
                var end = Math.Min(start + length, scenario.Steps);
                var (left, standing, paid) = (0.0, 0.0, 0.0);
                foreach (var cell in cells)
                {
                    var isExit = exits.Contains(cell);
                    for (var step = start; step < end; step++)
                    {
                        left += isExit ? plan.Outflow[step][cell] : 0;
                        standing += plan.Occupancy[step][cell] - plan.Outflow[step][cell];
                        paid += result.CorePrices is { } prices ? Paid(plan, prices, step, cell) : 0;
                    }
                }

                if (left > Trace || standing > Trace)
                {
                    var toll = result.CorePrices is null || left < LeastTolled
                        ? (double?)null
                        : 60 * scenario.Hours(paid / left);
                    table.Add(
                        new RoadInterval(road.Key, start, end, left, scenario.Hours(Math.Max(0, standing)), toll));
                }
            }
        }

        table.AddRange(OfCellLessRoads(result, length));
        var names = scenario.Roads.Where(road => road.Name is not null)
            .ToDictionary(road => road.Id, road => road.Name);
        return table.ConvertAll(row => row with { Name = names.GetValueOrDefault(row.Road) });
    }

    /// <summary>
    /// A road with no cells carries the flow of the connectors that pass it, and nobody stands on it.
    /// </summary>
    private static IEnumerable<RoadInterval> OfCellLessRoads(RunResult result, int length)
    {
        var (scenario, plan) = (result.Scenario, result.Plan);
        var passed = scenario.Traversals.Count > 0 ? scenario.RoadsPassed() : [];
        int[] passing = [.. Enumerable.Range(0, passed.Length).Where(connector => passed[connector].Count > 0)];
        var flows = Array.ConvertAll(passing, _ => new double[(scenario.Steps + length - 1) / length]);
        for (var step = 0; step < scenario.Steps; step++)
        {
            for (var at = 0; at < passing.Length; at++)
            {
                flows[at][step / length] += PlanModule.flowOver(plan, step, passing[at]);
            }
        }

        var byRoad = passing.SelectMany((connector, at) => passed[connector].Select(road => (road, flows: flows[at])))
            .ToLookup(way => way.road, way => way.flows);
        return
            from road in scenario.Roads
            where byRoad.Contains(road.Id)
            from interval in Enumerable.Range(0, flows[0].Length)
            let vehicles = byRoad[road.Id].Sum(connector => connector[interval])
            where vehicles > Trace
            let end = Math.Min((interval + 1) * length, scenario.Steps)
            select new RoadInterval(road.Id, interval * length, end, vehicles, 0, result.CorePrices is null ? null : 0);
    }

    /// <summary>What the vehicles that enter, stay in and leave a cell pay for it in one step.</summary>
    private static double Paid(Plan plan, Prices prices, int step, int cell)
    {
        var network = plan.Scenario.Network;
        var at = step * network.CellCount + cell;
        var (present, outflow) = (plan.Occupancy[step][cell], plan.Outflow[step][cell]);
        var inflow = Math.Max(0, plan.Occupancy[step + 1][cell] - present + outflow);
        return outflow * prices.Outflow[at]
            + inflow * (prices.Inflow[at] + prices.Storage[at])
            + present * network.WaveRatio[cell] * prices.Storage[at];
    }
}
