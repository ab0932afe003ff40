namespace Dta.Tests;

public sealed class EquilibriumTests
{
    private static readonly string[] Short = ["in", "fork", "short1", "short2", "short3", "neck", "join", "out"];

    // The hours are those of an independent prototype, which times routes in its own way.
    [Theory]
    [InlineData("corridor", 0.183333, 1e-5)]
    [InlineData("two-exits", 0.08, 1e-5)]
    [InlineData("two-routes", 4.3, 0.02)]
    [InlineData("grid-4", 8.7, 0.02)]
    [InlineData("grid-9", 62.6, 0.02)]
    [InlineData("nguyen-dupuis", 1920, 0.02)]
    [InlineData("springfield-20-light", 182.2, 0.005)]
    [InlineData("springfield-20-medium", 277, 0.005)]
    [InlineData("springfield-20-heavy", 473, 0.005)]
    [InlineData("springfield-40-heavy", 648, 0.005)]
    public void The_reference_scenarios_reach_the_gap_near_their_known_totals(string name, double hours, double within)
    {
        var result = Equilibrium.Solve(Scenario.BuiltIn(name));
        Assert.Equal(RunStatus.GapReached, result.StopReason);
        Assert.InRange(result.RelativeGap, 0, 0.001);
        Assert.Equal(hours, result.Traffic.Summary.TotalTravelTimeHours, hours * within);
    }

    [Theory]
    [InlineData("springfield-20-heavy-peaked", 471.6)]
    [InlineData("springfield-40-light", 275.61)]
    [InlineData("springfield-40-medium", 417.53)]
    public void The_others_reach_the_gap_above_their_optimum(string name, double bound)
    {
        var result = Equilibrium.Solve(Scenario.BuiltIn(name));
        Assert.InRange(result.RelativeGap, 0, 0.001);
        Assert.InRange(result.Traffic.Summary.TotalTravelTimeHours, bound, 1.3 * bound);
    }

    [Fact]
    public void Sioux_Falls_at_half_demand_reaches_the_gap()
    {
        var folder = Repository.Reference("networks/tntp/SiouxFalls");
        Assert.SkipUnless(Directory.Exists(folder), "The reference networks are not here.");
        var scenario = Importer.Read(folder, new ImportOptions { DemandScale = 0.5 }).Scenario;
        Assert.InRange(Equilibrium.Solve(scenario, new EquilibriumOptions { Gap = 0.005 }).RelativeGap, 0, 0.005);
    }

    [Fact]
    public void An_imported_TNTP_network_reaches_the_gap_with_both_of_its_roads_full()
    {
        // 3,000 trips an hour on roads for 1,800 and 900. The queue outlasts the detour, so they share 2 to 1.
        var scenario = Import.Samples.Import(
            Import.Samples.Tntp, new ImportOptions { DemandScale = 5, StepSeconds = 30 }).Scenario;
        var result = Equilibrium.Solve(scenario, new EquilibriumOptions { Gap = 0.005 });
        Assert.InRange(result.RelativeGap, 0, 0.005);
        Assert.Equal(1000, result.Traffic.Roads.Where(row => row.Road == "3-5").Sum(row => row.Vehicles), 100.0);
    }

    [Fact]
    public void An_unused_route_has_the_time_that_a_vehicle_would_need()
    {
        // The way by b is red until step 5: a vehicle of step 0 stands in "in" at 1, and in b from 2 to 5.
        var scenario = new ScenarioBuilder("red", 10, 20)
            .Source("in").Road("a", 5, 20).Road("b", 5, 20, signal: new Signal(10, 5, [new(0, 5)])).Sink("out")
            .Connect("in", "a", "out").Connect("in", "b", "out").Demand("in", "out", 1, 0, 2).Build();
        var routes = Equilibrium.Solve(scenario)
            .Routes.ToDictionary(route => route.Cells[1], route => route.Departures);
        Assert.Equal(
            [(1, 20), (1, 20)], routes["a"].Select(each => (each.Vehicles, Math.Round(each.ExpectedSeconds, 6))));
        Assert.Equal(
            [(0, 50), (0, 40)], routes["b"].Select(each => (each.Vehicles, Math.Round(each.ExpectedSeconds, 6))));
    }

    [Fact]
    public void A_vehicle_that_is_unfinished_adds_its_free_flow_time()
    {
        var scenario = new ScenarioBuilder("cut", 1, 3)
            .Source("in").Road("r", 5, 20, cells: 6).Sink("out").Connect("in", "r.1").Connect("r.6", "out")
            .Demand("in", "out", 1, 0, 1).Build();
        Assert.Equal(7, Equilibrium.Solve(scenario).Routes.Single().Departures.Single().ExpectedSeconds, 6);
    }

    [Fact]
    public void On_random_networks_route_times_add_up_to_the_total_at_any_thread_count()
    {
        var finished = 0;
        foreach (var seed in Enumerable.Range(1, 40))
        {
            var scenario = RandomScenarios.Create(seed).ToBuilder().Horizon(150).Build();
            var one = Equilibrium.Solve(scenario, new() { Threads = 1 });
            var two = Equilibrium.Solve(scenario, new() { Threads = 2 });
            var departures = one.Routes.SelectMany(route => route.Departures).ToList();
            Assert.Equal(one.Traffic.Flows(), two.Traffic.Flows());
            Assert.Equal(scenario.Trips, departures.Sum(each => each.Vehicles), 1e-9);
            if (one.Traffic.Summary.UnfinishedTrips == 0)
            {
                finished++;
                Assert.InRange(one.RelativeGap, 0, 0.001);
                Assert.Equal(
                    3600 * one.Traffic.Summary.TotalTravelTimeHours,
                    departures.Sum(each => each.Vehicles * each.ExpectedSeconds),
                    0.01);
            }
        }

        Assert.InRange(finished, 25, 40);
    }

    [Fact]
    public void A_pair_keeps_to_the_routes_that_it_is_given()
    {
        var result = Equilibrium.Solve(Scenario.BuiltIn("two-routes"), new() { Routes = [Short] });
        Assert.Equal(12.333333, result.Traffic.Summary.TotalTravelTimeHours, 5);
        Assert.Equal(Short, result.Routes.Single().Cells);
    }

    [Fact]
    public void It_says_why_it_stopped()
    {
        var scenario = Scenario.BuiltIn("grid-4");
        var limited = Equilibrium.Solve(scenario, new() { MostIterations = 3 });
        Assert.Equal((RunStatus.IterationLimit, 3), (limited.StopReason, limited.Traffic.Summary.Iterations));
        Assert.Equal(
            RunStatus.Cancelled, Equilibrium.Solve(scenario, cancellation: new CancellationToken(true)).StopReason);
    }

    [Theory]
    [InlineData("route,cells\n1,in fork nowhere out", "row 2, cells", "'nowhere' is not a cell")]
    [InlineData("route,cell\n1,in\n1,fork\n1,neck", "row 4, cell", "No connector leads from 'fork' to 'neck'")]
    [InlineData("cells\nin fork short1", "row 2, cells", "No trips go from 'in' to 'short1'")]
    [InlineData("cells\nin", "row 2, cells", "fewer than two")]
    [InlineData("route,cells\n", "routes.csv", "no routes")]
    public void A_faulty_route_is_reported_with_its_row(string text, string place, string problem)
    {
        using var scratch = new ScratchFolder();
        var path = scratch.Write("routes.csv", text);
        var fault = Assert.Throws<InputException>(() => RouteFile.Read(path, Scenario.BuiltIn("two-routes")))
            .Faults.Single();
        Assert.EndsWith(place, fault.Place);
        Assert.Contains(problem, fault.Problem);
    }
}
