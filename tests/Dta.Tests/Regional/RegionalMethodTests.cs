namespace Dta.Tests.Regional;

public class RegionalMethodTests
{
    private static readonly SolveOptions Gradient = new() { Method = SolveMethod.Gradient };
    private static readonly SolveOptions Rolling = new() { Method = SolveMethod.Rolling };
    private static readonly Scenario Grid = Scenario.BuiltIn("grid-4");

    private static readonly SolveOptions[] Variants =
    [
        Gradient with { Rounds = 40 },
        Gradient with { Rule = GradientRule.Published, Rounds = 20 },
        Rolling with { Lookahead = 6 },
        Rolling with { Fifo = true, Lookahead = 1 },
        Rolling with { Penalty = ExitPenalty.TravelTime, Lookahead = 8 },
    ];

    public static TheoryData<int> VariantNumbers => [.. Enumerable.Range(0, Variants.Length)];

    // The optima are from a simplex solver on the whole linear program.
    [Theory]
    [InlineData("two-routes", null, 3.498333, 0.02)]
    [InlineData("two-routes", 6, 3.498333, 0.02)]
    [InlineData("grid-4", null, 8.017643, 0.05)]
    [InlineData("nguyen-dupuis", null, 1711.295748, 0.05)]
    public void Both_methods_come_near_the_optimum_by_routing_alone(
        string name, int? regionSize, double optimum, double within)
    {
        var scenario = Scenario.BuiltIn(name);
        var gradient = Optimizer.Solve(scenario, Gradient with { RegionSize = regionSize });
        var rolling = Optimizer.Solve(scenario, Rolling with { RegionSize = regionSize });
        foreach (var result in new[] { gradient, rolling })
        {
            Replay.AssertFeasible(result, noHolding: result == rolling);
            Assert.InRange(result.Summary.TotalTravelTimeHours / optimum, 1 - 1e-6, 1 + within);
            Assert.InRange(result.Summary.RoutingOnly!.TotalTravelTimeHours / optimum, 1 - 1e-6, 1 + within);
            Assert.False(result.Summary.StoppedEarly);
        }

        Assert.InRange(gradient.Summary.LowerBoundHours!.Value / optimum, 0.98, 1 + 1e-6);
        Assert.True(rolling.Summary.SlowestStepSeconds > 0);
    }

    [Fact]
    public void On_random_networks_gradient_encloses_the_optimum_and_rolling_holds_nobody_back()
    {
        foreach (var scenario in Enumerable.Range(0, 12).Select(RandomScenarios.Create))
        {
            var optimum =
                Optimizer.Solve(scenario, new SolveOptions { Method = SolveMethod.Lp }).Summary.TotalTravelTimeHours;
            var gradient = Optimizer.Solve(scenario, Gradient with { RegionSize = 5 });
            Replay.AssertFeasible(gradient, noHolding: false);
            Assert.InRange(gradient.Summary.TotalTravelTimeHours / optimum, 1 - 1e-6, 1.03);
            Assert.InRange(gradient.Summary.LowerBoundHours!.Value / optimum, 0.9, 1 + 1e-6);
            Replay.AssertFeasible(
                Optimizer.Solve(scenario, Rolling with { RegionSize = 5, Fifo = scenario.Steps % 2 == 0 }),
                noHolding: true);
        }
    }

    [Fact]
    public void The_published_rule_improves_on_its_start_and_stops_once_every_region_is_below_the_tolerance()
    {
        var published = Gradient with { Rule = GradientRule.Published, Rounds = 32 };
        var result = Optimizer.Solve(Grid, published);
        Assert.Equal(RunStatus.IterationLimit, result.Summary.Status);
        Assert.True(result.Summary.TotalTravelTimeHours < 0.95 * Simulator.Run(Grid).Summary.TotalTravelTimeHours);

        var closest = result.Iterations.Skip(2).MinBy(line => line.Details["disagreement"])!;
        var content = Optimizer.Solve(Grid, published with { Tolerance = closest.Details["disagreement"] }).Summary;
        Assert.Equal((RunStatus.Done, closest.Iteration), (content.Status, content.Iterations));
        Assert.Equal(closest.Details["disagreement"], content.Disagreement!.Values.Max());
        Assert.Null(result.Summary.LowerBoundHours);
        Replay.AssertFeasible(result, noHolding: true);
    }

    [Fact]
    public void The_published_penalty_finds_the_detour_round_a_bottleneck() => Assert.InRange(
        Optimizer.Solve(Scenario.BuiltIn("two-routes"), Rolling with { Penalty = ExitPenalty.TravelTime })
            .Summary.TotalTravelTimeHours,
        3.498333,
        3.498333 * 1.05);

    [Theory]
    [MemberData(nameof(VariantNumbers))]
    public void Threads_and_a_resumed_checkpoint_give_the_same_flows(int variant)
    {
        var (options, saved) = (Variants[variant], new Shelf(null, every: 18));
        var whole = Optimizer.Solve(Grid, options with { Threads = 1, Checkpoints = saved });

        var resumed =
            Optimizer.Solve(Grid, options with { Threads = 2, Checkpoints = new Shelf(saved.States[0], 999) });

        Assert.Equal(18, resumed.Iterations[0].Iteration);
        Assert.Equal(whole.Flows(), resumed.Flows());
    }

    [Theory]
    [MemberData(nameof(VariantNumbers))]
    public void A_time_limit_or_a_cancellation_leaves_a_feasible_plan(int variant)
    {
        var rushed = Optimizer.Solve(Grid, Variants[variant] with { TimeLimit = TimeSpan.FromTicks(1) });
        Assert.Equal(RunStatus.TimeLimit, rushed.Summary.Status);
        Replay.AssertFeasible(rushed, noHolding: true);

        using var stop = new CancellationTokenSource();
        var cut = Optimizer.Solve(Grid, Variants[variant], new CancelAt(10, stop), stop.Token);
        Assert.Equal((RunStatus.Cancelled, 10), (cut.Summary.Status, cut.Summary.Iterations));
        Replay.AssertFeasible(cut, noHolding: Variants[variant].Method == SolveMethod.Rolling);
    }

    [Fact]
    public void Stepping_through_gradient_shows_the_disagreement_and_ends_where_solving_does()
    {
        var step = GradientStep.Start(Grid).Next().Next();
        var flows = step.BoundaryFlows().ToList();
        var cells = Grid.Cells.ToDictionary(cell => cell.Id);
        Assert.All(step.Next().Regions, region =>
        {
            var expected =
                flows.Where(flow => cells[flow.From].Region == region.Name || cells[flow.To].Region == region.Name)
                .Sum(flow => Math.Abs(flow.Sent - flow.Received) / Math.Max(
                    cells[flow.From].MaxVehicles!.Value, cells[flow.To].MaxVehicles!.Value));
            Assert.Equal(expected, region.Disagreement, 1e-4);
            Assert.True(expected > 0);
        });
        Assert.Equal(flows, step.BoundaryFlows());

        while (!step.IsFinished)
        {
            step = step.Next();
        }

        var solved = Optimizer.Solve(Grid, Gradient);
        Assert.Equal(solved.Flows(), step.Result().Flows());
        Assert.Equal(solved.Iterations.Select(line => line.Gap), step.Result().Iterations.Select(line => line.Gap));
    }

    /// <summary>Storage binds while the queue stands at red. A lone region has nobody to disagree with.</summary>
    [Fact]
    public void One_region_goes_on_until_it_has_solved_its_own_program()
    {
        var scenario = new ScenarioBuilder("red", 6, 30).Source("in")
            .Road("stop", 4, 5, 1, 0.3, new Signal(5, 0, [new(0, 1)])).Sink("out").Connect("in", "stop", "out")
            .Demand("in", "out", 3, 0, 4).Build();

        var result = Optimizer.Solve(scenario, Gradient with { Gap = 0.001, Tolerance = 0, Rounds = 200 });

        Assert.Equal(RunStatus.GapReached, result.Summary.Status);
    }

    [Fact]
    public void Stepping_through_rolling_shows_the_traffic_of_the_final_plan()
    {
        var scenario = Scenario.BuiltIn("two-routes");
        var (solved, step) = (Optimizer.Solve(scenario, Rolling), RollingStep.Start(scenario));
        while (!step.IsFinished)
        {
            step = step.Next();
            Assert.All(step.Vehicles, row => Assert.Equal(solved.Occupancy(row.Cell)[step.Step], row.Vehicles, 1e-4));
            Assert.Equal(1, step.Shares.Sum(share => share.Share), 1e-9);
        }

        Assert.Equal(solved.Flows(), step.Result().Flows());
    }

    [Fact]
    public void A_scenario_without_trips_costs_nothing()
    {
        var empty = new ScenarioBuilder("empty", 6, 3).Source("in").Sink("out").Connect("in", "out")
            .Demand("in", "out", 0, 0, 1).Build();
        Assert.All(Variants, options => Assert.Equal(0, Optimizer.Solve(empty, options).Summary.TotalTravelTimeHours));
    }

    [Fact]
    public void Bad_options_are_all_named()
    {
        string[] Places(SolveOptions options) =>
            [.. Assert.Throws<InputException>(
                () => Optimizer.Solve(Grid, options)).Faults.Select(fault => fault.Place)];
        Assert.Equal(
            ["SolveOptions.Penalty", "SolveOptions.Lookahead", "SolveOptions.RegionSize"],
            Places(Rolling with { Lookahead = 0, Penalty = (ExitPenalty)7, RegionSize = -1 }));
        Assert.Equal(
            ["SolveOptions.Fifo", "SolveOptions.Rounds", "SolveOptions.Tolerance"],
            Places(Gradient with { Fifo = true, Rounds = 0, Tolerance = double.NaN }));
    }

    private sealed class CancelAt(int iteration, CancellationTokenSource source) : IProgress<RunProgress>
    {
        public void Report(RunProgress value)
        {
            if (value.Iteration == iteration)
            {
                source.Cancel();
            }
        }
    }
}
