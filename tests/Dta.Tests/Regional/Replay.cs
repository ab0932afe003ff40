namespace Dta.Tests.Regional;

/// <summary>Checks a result's flows against the model, with none of the code that made them.</summary>
internal static class Replay
{
    private const double Slack = 1e-6;

    public static void AssertFeasible(RunResult result, bool noHolding)
    {
        var scenario = result.Scenario;
        var cells = scenario.Cells.ToDictionary(cell => cell.Id);
        var flows = result.Flows().ToLookup(flow => flow.Step);
        var (after, before) =
            (scenario.Connectors.ToLookup(link => link.From), scenario.Connectors.ToLookup(link => link.To));
        var present = new Dictionary<(string Cell, string Destination), double>();
        void Add(string cell, string destination, double vehicles) =>
            present[(cell, destination)] = present.GetValueOrDefault((cell, destination)) + vehicles;
        scenario.Initial.ToList().ForEach(row => Add(row.Cell, row.Destination, row.Vehicles));
        var steps = present.Values.Sum();
        for (var step = 0; step < scenario.Steps; step++)
        {
            var held = present.ToLookup(entry => entry.Key.Cell, entry => entry.Value);
            var leaving = flows[step].ToLookup(flow => flow.From, flow => flow.Vehicles);
            var entering = flows[step].ToLookup(flow => flow.To, flow => flow.Vehicles);
            double Room(Cell cell) => scenario.Restrictions
                .Where(row => row.Cell == cell.Id && row.Start <= step && step < row.End).Select(row => row.MaxInflow)
                .Append(cell.MaxFlow ?? 1e18)
                .Append(cell.WaveRatio * ((cell.MaxVehicles ?? 1e18) - held[cell.Id].Sum()))
                .Min();
            foreach (var cell in scenario.Cells)
            {
                var (most, left) = (IsGreen(cell.Signal, step) ? cell.MaxFlow ?? 1e18 : 0, leaving[cell.Id].Sum());
                Assert.True(
                    left <= most + Slack && entering[cell.Id].Sum() <= Room(cell) + Slack,
                    $"{cell.Id} is over a limit at {step}");
                if (noHolding && after[cell.Id].ToArray() is [var only] && before[only.To].Count() == 1)
                {
                    Assert.Equal(Math.Min(Math.Min(held[cell.Id].Sum(), most), Room(cells[only.To])), left, Slack);
                }
            }

            flows[step].ToList().ForEach(flow => Add(flow.From, flow.Destination, -flow.Vehicles));
            Assert.True(
                present.Values.All(vehicles => vehicles > -Slack), $"A cell sends more than it holds at {step}");
            flows[step].Where(flow => flow.To != flow.Destination).ToList()
                .ForEach(flow => Add(flow.To, flow.Destination, flow.Vehicles));
            scenario.Demand.Where(row => row.Start <= step && step < row.End).ToList()
                .ForEach(row => Add(row.Origin, row.Destination, row.VehiclesPerStep));
            steps += present.Values.Sum();
        }

        var hours = steps * scenario.StepSeconds / 3600;
        Assert.Equal(hours, result.Summary.TotalTravelTimeHours, Slack * hours);
    }

    private static bool IsGreen(Signal? signal, int step)
    {
        var phase = signal is null ? 0 : (((step - signal.Offset) % signal.Cycle) + signal.Cycle) % signal.Cycle;
        return signal is null || signal.Green.Any(window => window.From <= phase && phase < window.To);
    }
}
