namespace Dta.Tests.Regional;

public class LiveControllerTests
{
    private static readonly Scenario TwoRoutes = Scenario.BuiltIn("two-routes");
    private static readonly Demand[] Light = [new("in", "out", 1, 0, 1000)];
    private static readonly TimeSpan NoHurry = Timeout.InfiniteTimeSpan;

    [Theory]
    [InlineData(null, "short1")]
    [InlineData(null, "neck")]
    [InlineData(4, "short3")]
    [InlineData(4, "neck")]
    public void It_routes_around_a_road_blocked_in_mid_run_and_back_once_it_is_open(int? regionSize, string blocked)
    {
        var controller = new LiveController(TwoRoutes, new ControllerOptions { RegionSize = regionSize });
        var street = new Street();
        for (var step = 0; step < 70; step++)
        {
            var closed = step is >= 15 and < 45 ? blocked : null;
            var decision = controller.Decide(
                step, street.Observed, Light, closed is null ? [] : [new LostCapacity(closed)], NoHurry);
            var detour = decision.Shares.Where(share => share.To == "long1").Sum(share => share.Share);
            if (step is (>= 3 and < 45) or >= 55)
            {
                Assert.True(
                    Math.Abs(detour - (closed is null ? 0 : 1)) < 0.05, $"{detour:P0} take the detour at step {step}");
            }

            street.Advance(decision, 1, closed);
        }

        // With one a step on the short way, seven cells hold one vehicle each: nobody is left behind.
        Assert.Equal(7, street.Observed.Sum(row => row.Vehicles), 0.1);
    }

    [Fact]
    public void Told_the_truth_it_comes_near_the_optimum()
    {
        var (controller, street, vehicleSteps) = (new LiveController(TwoRoutes), new Street(), 0.0);
        for (var step = 0; step < 70; step++)
        {
            street.Advance(controller.Decide(step, street.Observed, deadline: NoHurry), step < 40 ? 5 : 0, null);
            vehicleSteps += street.Observed.Sum(row => row.Vehicles);
        }

        Assert.InRange(vehicleSteps * 6 / 3600 / 3.498333, 1 - 1e-6, 1.02);
    }

    [Fact]
    public void After_a_missed_deadline_it_gives_the_last_good_shares_says_so_and_recovers()
    {
        var controller = new LiveController(TwoRoutes);
        ObservedVehicles[] observed = [new("fork", "out", 1)];
        var good = controller.Decide(3, observed, Light, deadline: NoHurry);
        var late = controller.Decide(4, observed, Light, [new("short1")], TimeSpan.Zero);
        Assert.Equal((false, 3), (good.DeadlineMissed, good.DecidedForStep));
        Assert.Equal((true, 3), (late.DeadlineMissed, late.DecidedForStep));
        Assert.Equal(good.Shares.Select(share => share with { Step = 4 }), late.Shares);

        var recovered = controller.Decide(5, observed, Light, [new("short1")], NoHurry);
        Assert.False(recovered.DeadlineMissed);
        Assert.InRange(recovered.Shares.Single(share => share.To == "long1").Share, 0.95, 1);
    }

    [Fact]
    public void It_guides_vehicles_to_a_sink_that_the_scenario_sends_nobody_to_and_past_the_horizon()
    {
        var scenario = TwoRoutes.ToBuilder().Sink("side").Connect("long2", "side").Build();
        var decision = new LiveController(scenario).Decide(1_000_000, [new("fork", "side", 2)], deadline: NoHurry);
        Assert.Contains(new TurnShare(1_000_000, "fork", "side", "long1", 1), decision.Shares);
    }

    [Fact]
    public void What_does_not_fit_the_network_is_refused_row_by_row()
    {
        var controller = new LiveController(TwoRoutes.ToBuilder().Sink("side").Connect("long2", "side").Build());
        ObservedVehicles[] observed =
        [
            new("nowhere", "out", 1), new("out", "out", 1), new("fork", "join", 1), new("fork", "out", double.NaN),
            new("neck", "side", 1), new("neck", "out", 7), new("neck", "out", 7),
        ];
        var refusal = Assert.Throws<InputException>(() =>
            controller.Decide(
                9, observed, [new("fork", "out", 1, 0, 5), new("in", "out", 1, 5, 5)], [new("neck", -1)]));
        Assert.Equal(
            [
                "observed[0], cell", "observed[1], cell", "observed[2], destination", "observed[3], vehicles",
                "observed[4], destination", "observed", "forecast[0], origin", "forecast[1], end", "lost[0], maxFlow",
            ],
            refusal.Faults.Select(fault => fault.Place));
        Assert.Contains("\"neck\" has 14 vehicles, and holds at most 12", refusal.Message);

        Assert.False(controller.Decide(5, [], deadline: NoHurry).DeadlineMissed);
        Assert.Equal("step", Assert.Throws<InputException>(() => controller.Decide(4, [])).Faults[0].Place);
        Assert.Equal("lookahead", Assert.Throws<InputException>(
            () => new LiveController(TwoRoutes, new() { Lookahead = 0 })).Faults[0].Place);
    }

    /// <summary>The two routes as a cell transmission model of the test's own.</summary>
    private sealed class Street
    {
        private readonly Dictionary<string, double> held = TwoRoutes.Cells.ToDictionary(cell => cell.Id, _ => 0.0);

        public IEnumerable<ObservedVehicles> Observed =>
            held.Where(cell => cell.Key != "out")
                .Select(cell => new ObservedVehicles(cell.Key, "out", Math.Max(0, cell.Value)));

        public void Advance(ControlDecision decision, double departing, string? blocked)
        {
            var cells = TwoRoutes.Cells.ToDictionary(cell => cell.Id);
            double Most(string id) => id == blocked ? 0 : cells[id].MaxFlow ?? 1e9;
            double Room(string id) => Math.Min(Most(id), (cells[id].MaxVehicles ?? 1e9) - held[id]);
            double Share(Connector link) =>
                link.From == "fork" ? decision.Shares.Where(share => share.To == link.To).Sum(share => share.Share) : 1;
            var flows = TwoRoutes.Connectors.ToDictionary(
                link => link, link => Math.Min(held[link.From] * Share(link), Room(link.To)));
            void Limit(Func<Connector, string> end, Func<string, double> limit)
            {
                foreach (var group in TwoRoutes.Connectors.GroupBy(end))
                {
                    var total = group.Sum(link => flows[link]);
                    group.ToList()
                        .ForEach(link => flows[link] *= total > limit(group.Key) ? limit(group.Key) / total : 1);
                }
            }

            Limit(link => link.From, Most);
            Limit(link => link.To, Room);
            foreach (var (link, flow) in flows)
            {
                (held[link.From], held[link.To]) = (held[link.From] - flow, held[link.To] + flow);
            }

            held["in"] += departing;
        }
    }
}
