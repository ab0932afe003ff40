using Dta.Core.DantzigWolfe;

namespace Dta.Tests;

public sealed class DantzigWolfeTests
{
    private static readonly SolveOptions Options = new() { Method = SolveMethod.DantzigWolfe };

    [Theory]
    [InlineData("two-routes", false, 3.498333)]
    [InlineData("two-routes", true, 3.498333)]
    [InlineData("two-exits", true, 0.08)]
    [InlineData("grid-4", false, 8.017643)]
    public void It_proves_two_percent_with_the_optimum_between_its_bounds(string name, bool published, double optimum)
    {
        var result = Optimizer.Solve(Scenario.BuiltIn(name), Options with { PublishedForm = published });
        Assert.Equal(RunStatus.GapReached, result.Summary.Status);
        Assert.InRange(result.Summary.Gap!.Value, 0, 0.02);
        AssertEncloses(optimum, result);
    }

    [Fact]
    public void Under_long_queues_the_plan_is_soon_within_two_percent()
    {
        var result = Optimizer.Solve(Scenario.BuiltIn("nguyen-dupuis"), Options with { Iterations = 8 });
        Assert.Equal((RunStatus.IterationLimit, 8), (result.Summary.Status, result.Summary.Iterations));
        Assert.InRange(result.Summary.TotalTravelTimeHours, 1711.295748, 1711.295748 * 1.02);
        AssertEncloses(1711.295748, result);
    }

    [Theory]
    [InlineData(false, 40, 0)]
    [InlineData(true, 6, 0.02)]
    public void On_random_networks_the_bounds_close_in_on_the_lp_optimum(bool published, int seeds, double gap)
    {
        for (var seed = 0; seed < seeds; seed++)
        {
            var scenario = RandomScenarios.Create(seed);
            var optimum = Optimizer.Solve(scenario, new() { Method = SolveMethod.Lp }).Summary.TotalTravelTimeHours;
            var result = Optimizer.Solve(scenario, Options with { Gap = gap, PublishedForm = published });
            Assert.True(result.Summary.Status == RunStatus.GapReached, $"seed {seed}: {result.Summary}");
            AssertEncloses(optimum, result);
        }
    }

    // Loading scales down whatever breaks a limit, so a repair that broke one would cost more than its trips say.
    [Fact]
    public void Repaired_trips_carry_everyone_within_the_limits()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var scenario = RandomScenarios.Create(seed);
            var problem = ProblemModule.create(false, scenario.Core);
            var wanted = TripForm.create(problem).FirstColumns(Core.Loading.quickest(scenario.Core))
                .Zip(ProblemModule.totals(problem), Tuple.Create);
            var trips = Repair.trips(problem, default, [.. wanted]);
            var plan = Core.Loading.ofFlows(
                scenario.Core, Columns.flows(
                    problem, [.. trips.Select(trip => trip.Item1)], [.. trips.Select(trip => trip.Item2)]));
            Assert.Equal(scenario.Trips, trips.Sum(trip => trip.Item2), 1e-4);
            Assert.Equal(trips.Sum(trip => trip.Item1.Cost * trip.Item2), plan.VehicleSteps, 1e-3);
        }
    }

    [Fact]
    public void Threads_do_not_change_the_result()
    {
        var scenario = Scenario.BuiltIn("grid-4");
        AssertSame(
            Optimizer.Solve(scenario, Options with { Iterations = 8, Threads = 1 }),
            Optimizer.Solve(scenario, Options with { Iterations = 8, Threads = 2 }));
    }

    [Theory]
    [InlineData("grid-4", false, 10)]
    [InlineData("two-routes", true, 3)]
    public void A_run_resumed_from_a_checkpoint_ends_as_the_unbroken_one(string name, bool published, int iterations)
    {
        var (scenario, saved) = (Scenario.BuiltIn(name), new Shelf(null));
        var options = Options with { Iterations = iterations, PublishedForm = published, Gap = 0 };
        var unbroken = Optimizer.Solve(scenario, options with { Checkpoints = saved });
        var again = new Shelf(saved.States[(saved.States.Count - 1) / 2]);
        var resumed = Optimizer.Solve(scenario, options with { Checkpoints = again });
        Assert.True(resumed.Iterations[0].Iteration > 0);
        Assert.Equal(saved.States.TakeLast(again.States.Count).Select(Reread), again.States.Select(Reread));
        AssertSame(unbroken, resumed);
    }

    [Fact]
    public void A_step_leaves_its_input_state_unchanged()
    {
        var problem = ProblemModule.create(false, Scenario.BuiltIn("grid-4").Core);
        Core.IAlgorithm<MasterState> algorithm = new Decomposition(problem, new ThreadSubProblems(problem, 2), 0, 9);
        var context = Core.RunContext.unlimited(2);
        var state = algorithm.Init(context);
        for (var iteration = 0; iteration < 6; iteration++)
        {
            var before = SavedMaster.toBytes(state);
            var next = algorithm.Step(context, state);
            Assert.Equal(Reread(before), state);
            Assert.Equal(next, algorithm.Step(context, state));
            state = next;
        }
    }

    [Fact]
    public void Stepping_by_hand_gives_what_a_solve_gives()
    {
        var scenario = Scenario.BuiltIn("two-routes");
        var first = DantzigWolfeRun.Start(scenario);
        var run = first;
        while (!run.IsFinished)
        {
            run = run.Next();
        }

        AssertSame(Optimizer.Solve(scenario, Options), run.Result());
        Assert.Equal(Enumerable.Range(0, run.Progress.Iteration + 1), run.History.Select(line => line.Iteration));
        Assert.Equal(12.333333, first.Result().Summary.TotalTravelTimeHours, 1e-6);
        Assert.Equal(0, first.Next(new CancellationToken(canceled: true)).Progress.Iteration);
        Assert.NotEmpty(run.MasterPrices());
        Assert.All(run.Columns(), column => Assert.Equal(column.Origin, column.Flows[0].From));
        Assert.All(run.Columns(), column => Assert.True(column.Flows[0].Step > column.DepartureStep));
    }

    [Fact]
    public void A_time_limit_leaves_a_plan_no_worse_than_the_quickest_routes()
    {
        var options = Options with { TimeLimit = TimeSpan.FromSeconds(0.5), Gap = 0 };
        var result = Optimizer.Solve(Scenario.BuiltIn("nguyen-dupuis"), options);
        Assert.Equal(RunStatus.TimeLimit, result.Summary.Status);
        Assert.InRange(result.Summary.TotalTravelTimeHours, 1711.295748, 4700);
    }

    private static MasterState Reread(byte[] bytes) => SavedMaster.ofBytes(bytes);

    private static void AssertEncloses(double optimum, RunResult result)
    {
        var slack = 1e-6 * Math.Max(1, optimum);
        Assert.All(result.Iterations, line =>
            Assert.InRange(optimum, line.LowerBoundHours!.Value - slack, line.TravelTimeHours!.Value + slack));
        Assert.All(result.Iterations.Zip(result.Iterations.Skip(1)), pair => Assert.True(
            pair.Second.TravelTimeHours <= pair.First.TravelTimeHours
            && pair.Second.LowerBoundHours >= pair.First.LowerBoundHours - slack));
        Assert.Equal(result.Iterations[^1].LowerBoundHours!.Value, result.Summary.LowerBoundHours!.Value, slack);
        Assert.Equal(result.Iterations[^1].TravelTimeHours!.Value, result.Summary.TotalTravelTimeHours);
    }

    private static void AssertSame(RunResult expected, RunResult actual)
    {
        Assert.Equal(expected.Summary with { Seconds = 0 }, actual.Summary with { Seconds = 0 });
        Assert.Equal(expected.Flows(), actual.Flows());
        Assert.Equal(expected.Prices(), actual.Prices());
    }
}
