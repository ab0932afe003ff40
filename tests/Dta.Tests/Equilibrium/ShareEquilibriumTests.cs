using FsCheck;
using FsCheck.Xunit;

namespace Dta.Tests;

public class ShareEquilibriumTests
{
    private static readonly EquilibriumOptions ByShares = new() { Method = EquilibriumMethod.Shares };

    /// <summary>Steps of a minute. The bridge takes 2 and the bypass <paramref name="detour"/> more.</summary>
    private static ScenarioBuilder BridgeOrBypass(double demand, double bridge, int detour) =>
        new ScenarioBuilder("bridge or bypass", 60, 200)
            .Add(new Cell("home", CellKind.Source) { InOrder = true }).Sink("work").Merges(MergeRule.Capacity)
            .Road("bridge", bridge, 4 * bridge, cells: 2).Connect("home", "bridge", "work")
            .Road("bypass", 100, 400, cells: 2 + detour).Connect("home", "bypass", "work")
            .Demand("home", "work", demand, 0, 60);

    private static double OnBypass(EquilibriumResult result) =>
        result.Traffic.Flows().Where(flow => flow is { From: "home", To: "bypass.1" }).Sum(flow => flow.Vehicles);

    private static string[][] AllRoutes(Scenario scenario)
    {
        var exits = scenario.Connectors.ToLookup(connector => connector.From, connector => connector.To);
        IEnumerable<string[]> Onward(string[] path, string sink) =>
            path[^1] == sink ? [path] : exits[path[^1]].Except(path).SelectMany(next => Onward([.. path, next], sink));
        return
        [
            .. scenario.Demand.Select(row => (row.Origin, row.Destination))
                .Union(scenario.Initial.Select(row => (Origin: row.Cell, row.Destination)))
                .SelectMany(pair => Onward([pair.Origin], pair.Destination)),
        ];
    }

    /// <summary>Twenty zones round a two-way ring, all sending to all, which makes three bundles.</summary>
    private static Scenario ManyZones()
    {
        const int Zones = 20;
        var builder = new ScenarioBuilder("many zones", 30, 90).Merges(MergeRule.Capacity);
        foreach (var zone in Enumerable.Range(0, Zones))
        {
            builder.Add(new Cell($"{zone}.in", CellKind.Source) { InOrder = true }).Sink($"{zone}.out")
                .Road($"left{zone}", 6 + (zone % 3), 60, 2).Road($"right{zone}", 8 - (zone % 4), 60, 2);
        }

        foreach (var zone in Enumerable.Range(0, Zones))
        {
            var next = (zone + 1) % Zones;
            builder.Connect($"{zone}.in", $"right{zone}", $"right{next}").Connect($"right{zone}", $"{next}.out")
                .Connect($"{next}.in", $"left{next}", $"left{zone}").Connect($"left{next}", $"{zone}.out");
            foreach (var other in Enumerable.Range(0, Zones).Where(other => other != zone))
            {
                builder.Demand($"{zone}.in", $"{other}.out", other < 8 ? 0.3 : 0.1, 0, 12);
            }
        }

        return builder.Build();
    }

    /// <summary>The queue grows by demand - bridge a minute until it delays by the detour; then the excess diverts.</summary>
    [Theory]
    [InlineData(50, 30, 20)]
    [InlineData(40, 20, 10)]
    [InlineData(90, 30, 24)]
    public void A_queue_at_the_origin_grows_until_the_bypass_is_as_quick(double demand, double bridge, int detour)
    {
        var minutesToFill = detour * bridge / (demand - bridge);
        var result = Equilibrium.Solve(BridgeOrBypass(demand, bridge, detour).Build());

        var diverted = (demand - bridge) * (60 - minutesToFill);
        var delay = demand * detour * (60 - (minutesToFill / 2));
        Assert.Equal(RunStatus.GapReached, result.StopReason);
        Assert.Equal(diverted, OnBypass(result), 0.04 * diverted);
        Assert.Equal(delay + (3 * 60 * demand), 60 * result.Traffic.Summary.TotalTravelTimeHours, 0.02 * delay);
    }

    /// <summary>A toll of 3 for 6 minutes breaks even at 30 an hour.</summary>
    [Theory]
    [InlineData(29, 0)]
    [InlineData(31, 1800)]
    public void Drivers_pay_a_toll_only_if_their_time_is_worth_it(double valueOfTime, double revenue)
    {
        var tolled = BridgeOrBypass(10, 30, 6).Toll("bridge", 3, 0, 200).ValueOfTime(valueOfTime).Build();

        var result = Equilibrium.Solve(tolled, ByShares);

        Assert.Equal(revenue, result.Traffic.Summary.TollRevenue, 1e-6);
        Assert.InRange(result.RelativeGap, 0, 1e-5);
    }

    /// <summary>With everyone on the bridge, those of minute k wait (50 - 30) / 30 x k, and could have lost 20.</summary>
    [Fact]
    public void The_first_gap_is_the_delay_above_the_detour()
    {
        var first = Equilibrium.Solve(BridgeOrBypass(50, 30, 20).Build(), ByShares).Traffic.Iterations[0];

        Assert.Equal(5.0 / (20 + 3), first.Gap!.Value, 0.01);
    }

    /// <summary>Those of the first 20 minutes wait for the reopening while that is quicker than 10 minutes more.</summary>
    [Fact]
    public void Drivers_go_round_a_closure_until_waiting_is_quicker()
    {
        var closed = BridgeOrBypass(1, 100, 10).Restrict("bridge", 0, 0, 21).Build();

        Assert.InRange(OnBypass(Equilibrium.Solve(closed, ByShares with { Gap = 1e-4 })), 9.9, 11.1);
    }

    [Theory]
    [InlineData("two-routes", 4.3)]
    [InlineData("grid-4", 8.7)]
    [InlineData("nguyen-dupuis", 1920)]
    public void It_finds_the_reference_equilibria(string name, double hours) =>
        Assert.Equal(
            hours, Equilibrium.Solve(Scenario.BuiltIn(name), ByShares).Traffic.Summary.TotalTravelTimeHours, 0.02 * hours);

    /// <summary>Both methods start from the quickest routes, and the other times every route by its own code.</summary>
    [Property(MaxTest = 30, Replay = "(11,21)")]
    public void The_gap_is_never_below_what_the_routes_show(DoNotSize<int> seed, bool street)
    {
        // Cells that never fill: whether a trace of a vehicle fits into a full one is a matter of rounding.
        var tight = RandomScenarios.Create(seed.Item);
        var scenario = new ScenarioBuilder(tight.Name, tight.StepSeconds, 300)
            .Add(tight.Cells.Select(cell => cell with { MaxVehicles = 1000 * cell.MaxVehicles }))
            .Add(tight.Connectors).Add(tight.Demand).Add(tight.Initial).Build();
        scenario = street ? scenario.WithJunctions(JunctionRule.InOrder) : scenario;

        var shares = Equilibrium.Solve(scenario, ByShares with { MostIterations = 1 }).Traffic.Iterations[0];
        var routes = Equilibrium.Solve(scenario, new() { Routes = AllRoutes(scenario), MostIterations = 1 });

        var first = routes.Traffic.Iterations[0];
        Assert.Equal(first.TravelTimeHours!.Value, shares.TravelTimeHours!.Value, 1e-4 * first.TravelTimeHours.Value);
        Assert.InRange(shares.Gap!.Value, first.Gap!.Value - 1e-4, 1);
    }

    [Property(MaxTest = 30, Replay = "(11,3)")]
    public void Guidance_replays_it_and_its_routes_carry_every_trip(DoNotSize<int> seed, bool street)
    {
        var scenario = RandomScenarios.Create(seed.Item);
        scenario = street ? scenario.WithJunctions(JunctionRule.InOrder) : scenario;

        var result = Equilibrium.Solve(scenario, ByShares with { MostIterations = 12 });

        var hours = result.Traffic.Summary.TotalTravelTimeHours;
        var replay = Simulator.Run(scenario, new() { Guidance = Guidance.From(scenario, result.Traffic.Guidance()) });
        Assert.Equal(hours, result.Traffic.Iterations[^1].TravelTimeHours!.Value, 1e-4 * hours);
        Assert.Equal(hours, replay.Summary.TotalTravelTimeHours, 1e-6 * hours);
        Assert.Equal(scenario.Trips, result.Routes.Sum(route => route.Departures.Sum(step => step.Vehicles)), 1e-6);
    }

    [Fact]
    public void Route_times_add_up_to_the_total_and_threads_change_nothing()
    {
        var scenario = ManyZones();

        var (one, two) = (Equilibrium.Solve(scenario, new() { Threads = 1 }), Equilibrium.Solve(scenario, new() { Threads = 2 }));

        var hours = one.Traffic.Summary.TotalTravelTimeHours;
        var onRoutes = one.Routes.SelectMany(route => route.Departures).Sum(step => step.Vehicles * step.ExpectedSeconds);
        Assert.True(one.Traffic.Summary is { Iterations: > 1, UnfinishedTrips: 0, RelativeGap: <= 0.001 }, $"{one.Traffic}");
        Assert.Equal(hours, onRoutes / 3600, 0.002 * hours);
        Assert.Equal((hours, one.RelativeGap), (two.Traffic.Summary.TotalTravelTimeHours, two.RelativeGap));
    }

    [Fact]
    public void It_goes_on_from_a_checkpoint_to_the_same_result()
    {
        var (scenario, shelf) = (ManyZones(), new Shelf(null));
        var whole = Equilibrium.Solve(scenario, new() { Checkpoints = shelf }).Traffic;

        var resumed = Equilibrium.Solve(scenario, new() { Checkpoints = new Shelf(shelf.States[1]) }).Traffic;

        Assert.Equal(2, resumed.Iterations[0].Iteration);
        Assert.Equal(whole.Flows(), resumed.Flows());
    }

    [Theory]
    [InlineData(EquilibriumMethod.Shares)]
    [InlineData(EquilibriumMethod.Routes)]
    public void Only_the_pairs_named_get_routes(EquilibriumMethod method)
    {
        var options = new EquilibriumOptions { Method = method, MostIterations = 2, RoutesOf = [("3", "12"), ("0.in", "5.out")] };

        var routes = Equilibrium.Solve(ManyZones(), options).Routes;

        Assert.Equal(["0.in>5.out", "3.in>12.out"], routes.Select(route => $"{route.Cells[0]}>{route.Cells[^1]}").Distinct());
        Assert.Equal(12 * (0.3 + 0.1), routes.Sum(route => route.Departures.Sum(step => step.Vehicles)), 1e-9);
    }

    [Fact]
    public void A_pair_without_trips_and_given_routes_are_refused()
    {
        var scenario = BridgeOrBypass(10, 30, 6).Build();

        var unknown = Assert.Throws<InputException>(() => Equilibrium.Solve(scenario, new() { RoutesOf = [("work", "home")] }));
        var given = Assert.Throws<InputException>(() =>
            Equilibrium.Solve(scenario, ByShares with { Routes = [["home", "bridge.1", "bridge.2", "work"]] }));

        Assert.Contains("No trips go from 'work' to 'home'", unknown.Message, StringComparison.Ordinal);
        Assert.Contains("given routes", given.Message, StringComparison.Ordinal);
    }
}
