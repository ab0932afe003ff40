namespace Dta.Tests;

public class LoadingTests
{
    private static double VehicleSteps(RunResult result) =>
        result.Summary.TotalTravelTimeHours * 3600 / result.Scenario.StepSeconds;

    private static IEnumerable<TurnShare> AtTheFork(Scenario twoRoutes, double shortShare) =>
        Enumerable.Range(0, twoRoutes.Steps).SelectMany(step => new TurnShare[]
        {
            new(step, "fork", "out", "short1", shortShare), new(step, "fork", "out", "long1", 1 - shortShare),
        });

    [Theory]
    [InlineData("corridor", 0.183333)]
    [InlineData("two-exits", 0.08)]
    [InlineData("two-routes", 12.333333)]
    public void Quickest_routes_take_their_known_time(string name, double hours) =>
        Assert.Equal(hours, Simulator.Run(Scenario.BuiltIn(name)).Summary.TotalTravelTimeHours, 1e-6);

    [Fact]
    public void A_queue_spills_back_into_the_source()
    {
        var scenario = new ScenarioBuilder("spillback", 6, 12)
            .Source("in").Road("a", 4, 6).Sink("out", maxFlow: 1).Connect("in", "a", "out").Demand("in", "out", 4, 0, 2)
            .Build();

        var result = Simulator.Run(scenario);

        // Step 2 lets in the 2 that fit; from then on one leaves and one follows.
        Assert.Equal([0, 0, 4, 5, 5, 5, 4, 3, 2, 1, 0, 0, 0], result.Occupancy("a"));
        Assert.Equal([0, 4, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0], result.Occupancy("in"));
        Assert.Equal(40, VehicleSteps(result), 1e-9);
        Assert.Equal(24, result.Summary.QueueHours * 600, 1e-9);
    }

    [Fact]
    public void Vehicles_of_the_initial_state_wait_for_green()
    {
        var scenario = new ScenarioBuilder("red", 6, 6)
            .Road("a", 2, 9, signal: new Signal(10, 0, [new(3, 10)])).Sink("out").Connect("a", "out")
            .Initial("a", "out", 3).Build();

        Assert.Equal([3, 3, 3, 3, 1, 0, 0], Simulator.Run(scenario).Occupancy("a"));
    }

    [Fact]
    public void Unfinished_trips_are_reported_with_the_horizon_that_they_need()
    {
        // The 20th vehicle crosses the neck, two a step from step 3, in step 12.
        var result = Simulator.Run(Scenario.BuiltIn("corridor").ToBuilder().Horizon(5).Build());

        Assert.Equal(
            (4, 16, 13), (result.Summary.CompletedTrips, result.Summary.UnfinishedTrips, result.Summary.StepsNeeded));
        Assert.Contains("horizon of about 13 steps", result.ToString());
    }

    [Fact]
    public void A_full_ring_is_named_as_gridlock()
    {
        var ring = new ScenarioBuilder("ring", 6, 20);
        string[] roads = ["a", "b", "c"];
        foreach (var (index, road) in roads.Index())
        {
            ring.Road(road, 2, 4).Sink($"{road}.out").Connect(road, $"{road}.out")
                .Connect(road, roads[(index + 1) % 3]);
            ring.Initial(road, $"{roads[(index + 1) % 3]}.out", 4);
        }

        var result = Simulator.Run(ring.Build());

        Assert.Equal(roads, result.Summary.Gridlock!.Cells);
        Assert.Equal((0, 12), (result.Summary.Gridlock.Step, result.Summary.UnfinishedTrips));
        Assert.Contains("a -> b -> c -> a", result.ToString());
    }

    [Fact]
    public void A_full_road_behind_a_bottleneck_is_not_gridlock() =>
        Assert.Null(Simulator.Run(Scenario.BuiltIn("two-routes").ToBuilder().Horizon(45).Build()).Summary.Gridlock);

    [Fact]
    public void Times_are_split_by_od_pair_and_road()
    {
        var result = Simulator.Run(Scenario.BuiltIn("two-exits"));

        // Free flow: 2 steps to the near exit and 5 to the far one.
        Assert.Equal(
            [("near", 4.0, 0.2), ("far", 8.0, 0.5)],
            result.OdTimes.Select(od => (od.Destination, od.Trips, Math.Round(od.MeanMinutes!.Value, 9))));
        Assert.Equal(
            [12, 8],
            result.Roads.Where(road => road.Road is "fork" or "long2").Select(road => Math.Round(road.Vehicles, 9)));
    }

    [Fact]
    public void Guidance_splits_the_traffic()
    {
        var scenario = Scenario.BuiltIn("two-routes");
        var shares = AtTheFork(scenario, 0.4);

        var result = Simulator.Run(scenario, new SimulationOptions { Guidance = Guidance.From(scenario, shares) });

        // 2 a step just fit the neck, so 80 trips take 7 steps and 120 take 13.
        Assert.Equal(80 * 7 + 120 * 13, VehicleSteps(result), 1e-6);
    }

    [Fact]
    public void Guidance_that_does_not_fit_is_refused_row_by_row()
    {
        using var folder = new ScratchFolder();
        var scenario = Scenario.BuiltIn("two-exits");
        var path = folder.Write("g.csv", "step,cell,destination,to,share\n99,fork,far,long1,1\n1,fork,far,near,1\n"
            + "1,fork,far,long2,1\n1,frk,far,long1,1\n");
        var half = folder.Write("h.csv", "step,cell,destination,to,share\n1,fork,far,long1,0.5\n");

        Assert.Equal(
            ["row 2, step", "row 3, to", "row 4, to", "row 5, cell"],
            Assert.Throws<InputException>(() => Guidance.Load(scenario, path))
                .Faults.Select(fault => fault.Place[(path.Length + 2)..]));
        Assert.Contains("add up to 0.5", Assert.Throws<InputException>(() => Guidance.Load(scenario, half)).Message);
    }

    [Fact]
    public void A_loading_is_reproduced_by_its_own_guidance_where_a_branch_is_blocked()
    {
        var scenario = Scenario.BuiltIn("two-routes");
        var shares = AtTheFork(scenario, 0.9);
        var first = Simulator.Run(scenario, new SimulationOptions { Guidance = Guidance.From(scenario, shares) });

        var again =
            Simulator.Run(scenario, new SimulationOptions { Guidance = Guidance.From(scenario, first.Guidance()) });

        Assert.Equal(VehicleSteps(first), VehicleSteps(again), 1e-6);
    }
}
