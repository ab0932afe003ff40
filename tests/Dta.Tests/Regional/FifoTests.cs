namespace Dta.Tests.Regional;

public class FifoTests
{
    private static readonly SimulationOptions InOrder = new() { Fifo = true };

    /// <summary>Four vehicles for A, then four for B, queue for a road that takes one a step.</summary>
    private static readonly Scenario Queue = new ScenarioBuilder("queue", 6, 14)
        .Source("in").Road("neck", 1, 10).Sink("A").Sink("B").Connect("in", "neck", "A").Connect("neck", "B")
        .Demand("in", "A", 4, 0, 1).Demand("in", "B", 4, 1, 2).Build();

    [Fact]
    public void The_first_in_the_queue_leave_first_where_plain_loading_mixes()
    {
        static IEnumerable<(int, string, double)> Leaving(RunResult result) =>
            result.Flows().Where(flow => flow.From == "in")
                .Select(flow => (flow.Step, flow.Destination, Math.Round(flow.Vehicles, 9)));

        Assert.Equal(
            Enumerable.Range(1, 8).Select(step => (step, step <= 4 ? "A" : "B", 1.0)),
            Leaving(Simulator.Run(Queue, InOrder)));
        Assert.Contains((2, "B", Math.Round(4.0 / 7, 9)), Leaving(Simulator.Run(Queue)));
    }

    [Fact]
    public void Rolling_keeps_the_order_too()
    {
        var result = Optimizer.Solve(Queue, new SolveOptions { Method = SolveMethod.Rolling, Fifo = true });
        Assert.Equal(
            "AAAABBBB",
            string.Concat(result.Flows().Where(flow => flow.From == "in").Select(flow => flow.Destination)));
        Assert.True(result.Summary.Fifo);
    }

    [Fact]
    public void Origins_with_one_destination_keep_their_order()
    {
        var scenario = new ScenarioBuilder("two origins", 3600, 14)
            .Source("early").Source("late").Road("wide", 10, 100).Road("neck", 1, 10).Sink("out")
            .Connect("early", "wide", "neck", "out").Connect("late", "wide")
            .Demand("early", "out", 4, 0, 1).Demand("late", "out", 4, 1, 2).Build();

        // They take 3, 4, 5 and 6 steps, and 6, 7, 8 and 9.
        Assert.Equal(
            [18.0, 30.0],
            Simulator.Run(scenario, InOrder).OdTimes.Select(pair => Math.Round(pair.TotalTravelTimeHours, 9)));
    }

    [Fact]
    public void With_one_destination_the_order_changes_no_occupancy()
    {
        var scenario = Scenario.BuiltIn("two-routes");
        var guidance = Guidance.From(scenario, Enumerable.Range(0, 60).SelectMany(step =>
            new TurnShare[] { new(step, "fork", "out", "short1", 0.8), new(step, "fork", "out", "long1", 0.2) }));
        var mixed = Simulator.Run(scenario, new() { Guidance = guidance });
        var ordered = Simulator.Run(scenario, InOrder with { Guidance = guidance });
        Assert.All(scenario.Cells, cell =>
            Assert.Equal(mixed.Occupancy(cell.Id), ordered.Occupancy(cell.Id), (a, b) => Math.Abs(a - b) < 1e-9));
    }

    [Fact]
    public void On_random_networks_no_vehicle_leaves_a_plain_cell_before_an_earlier_one()
    {
        var (checkedCells, mixedCells) = (0, 0);
        foreach (var scenario in Enumerable.Range(0, 40).Select(RandomScenarios.Create))
        {
            var (ordered, mixed) = (Simulator.Run(scenario, InOrder), Simulator.Run(scenario));
            Replay.AssertFeasible(ordered, noHolding: true);
            foreach (var cell in scenario.Cells.Where(cell => cell.Kind == CellKind.Road && cell != scenario.Cells[0]))
            {
                if (scenario.Connectors.Count(connector => connector.From == cell.Id) == 1)
                {
                    Assert.True(KeepsOrder(ordered, cell.Id), $"{scenario.Name}, {cell.Id}");
                    (checkedCells, mixedCells) = (checkedCells + 1, mixedCells + (KeepsOrder(mixed, cell.Id) ? 0 : 1));
                }
            }
        }

        Assert.InRange(mixedCells, 1, checkedCells);
    }

    /// <summary>Whether the first n vehicles out are always the first n in, by destination.</summary>
    private static bool KeepsOrder(RunResult result, string cell)
    {
        var flows = result.Flows().ToList();
        var cohorts = flows.Where(flow => flow.To == cell).GroupBy(flow => flow.Step).ToList();
        return Enumerable.Range(0, result.Scenario.Steps).All(step =>
        {
            var gone = flows.Where(flow => flow.From == cell && flow.Step <= step).ToList();
            return gone.GroupBy(flow => flow.Destination).All(group =>
            {
                var (left, expected) = (gone.Sum(flow => flow.Vehicles), 0.0);
                foreach (var cohort in cohorts)
                {
                    var part = Math.Clamp(left / cohort.Sum(flow => flow.Vehicles), 0, 1);
                    expected += part * cohort.Where(flow => flow.Destination == group.Key).Sum(flow => flow.Vehicles);
                    left -= cohort.Sum(flow => flow.Vehicles);
                }

                return Math.Abs(expected - group.Sum(flow => flow.Vehicles)) < 1e-7;
            });
        });
    }
}
