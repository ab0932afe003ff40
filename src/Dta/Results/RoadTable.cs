using Dta.Core;

namespace Dta;

/// <summary>Adds a plan's cells up to roads and its steps to intervals.</summary>
internal static class RoadTable
{
    private const double IntervalSeconds = 300;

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

                if (left > 1e-9 || standing > 1e-9)
                {
                    var toll = result.CorePrices is null || left < 1e-3
                        ? (double?)null
                        : 60 * scenario.Hours(paid / left);
                    table.Add(
                        new RoadInterval(road.Key, start, end, left, scenario.Hours(Math.Max(0, standing)), toll));
                }
            }
        }

        return table;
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
