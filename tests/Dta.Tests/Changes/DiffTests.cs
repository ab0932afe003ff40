using static Dta.Tests.Changes.Roads;

namespace Dta.Tests.Changes;

public sealed class DiffTests : IDisposable
{
    private static readonly RunResult Open = Simulator.Run(Highway().Build());

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_lane_closure_costs_its_queue()
    {
        // The queue grows by 10 a minute to 200, and falls by 20: 3,000 minutes, all of them in the source.
        var diff = ResultDiff.Of(Open, Simulator.Run(Highway().Restrict("highway", 30, 10, 30).Build()));

        Assert.Equal(50, diff.ChangeHours, 1e-9);
        var pair = Assert.Single(diff.Trips);
        Assert.Equal(10, pair.MinutesBefore, 1e-9);
        Assert.Equal(11.25, pair.MinutesAfter, 1e-9);
        Assert.Equal(50, pair.ChangeHours, 1e-9);
        Assert.Equal(50, diff.Roads.Single(road => road.Road == "town").DelayHoursAfter, 1e-9);
        Assert.Empty(diff.Warnings);
        Assert.Contains("2,400 trips lose 50.0000 h", diff.ToString());
        Assert.Contains("No trips gain time.", diff.ToString());
    }

    [Fact]
    public void Folders_give_tables_in_which_a_name_like_a_formula_stays_text()
    {
        var scenario = Highway().Road("=bypass", 60, 240, cells: 16).Connect("town", "=bypass", "port").Build();
        var detour = Guidance.From(
            scenario, Enumerable.Range(0, 120).Select(step => new TurnShare(step, "town", "port", "=bypass.1", 1)));
        Simulator.Run(scenario).Save(scratch["a"], summaryOnly: true);
        Simulator.Run(scenario, new() { Guidance = detour }).Save(scratch["b"], summaryOnly: true);

        ResultDiff.Load(scratch["b"], scratch["a"]).Save(scratch["diff"]);
        ResultDiff.Load(scratch["a"], scratch["b"]).Save(scratch["diff"]);

        Assert.Equal("town,port,2400,2400,10,16,6,240", File.ReadAllLines(scratch["diff/od_changes.csv"])[1]);
        Assert.Equal(
            ["town,2400,2400,0,0,0,0", "highway,2400,0,-2400,0,0,0", "'=bypass,0,2400,2400,0,0,0"],
            File.ReadAllLines(scratch["diff/road_changes.csv"])[1..]);
    }

    [Fact]
    public void Different_networks_are_compared_on_what_they_share_and_the_rest_is_listed()
    {
        var grown = Highway(30).Source("farm").Road("lane", 5, 20).Connect("farm", "lane", "port")
            .Demand("farm", "port", 1, 0, 10).Build();

        var diff = ResultDiff.Of(Open, Simulator.Run(grown));
        diff.Save(scratch["diff"]);

        Assert.Equal(0, Assert.Single(diff.Trips).ChangeMinutes, 1e-9);
        Assert.Equal(["farm", "lane"], diff.OnlyAfter.Roads);
        Assert.Equal([("farm", "port")], diff.OnlyAfter.Trips);
        Assert.Empty(diff.OnlyBefore.Roads);
        Assert.Contains("after,,farm,port,10", File.ReadAllLines(scratch["diff/unmatched.csv"]));
        Assert.Contains(diff.Warnings, warning => warning.Contains("2,400 before and 2,410 after"));
        Assert.Contains(diff.Warnings, warning => warning.StartsWith("The steps differ", StringComparison.Ordinal));
    }

    [Fact]
    public void A_folder_of_the_first_release_opens()
    {
        var released = Path.Combine(Repository.Root, "tests/Dta.Tests/Changes/ReleasedResult");
        Simulator.Run(Scenario.Load(Path.Combine(released, "scenario.json"))).Save(scratch["now"]);

        var diff = ResultDiff.Load(released, scratch["now"]);

        Assert.Equal(0.183333, diff.BeforeHours, 1e-6);
        Assert.Equal(0, Assert.Single(diff.Trips).ChangeMinutes, 1e-9);
        Assert.All(diff.Roads, road => Assert.Equal(road.VehiclesBefore, road.VehiclesAfter, 1e-9));
        Assert.Empty(diff.Warnings);
    }

    [Fact]
    public void A_result_is_not_overwritten_by_its_diff_and_a_diff_is_no_result()
    {
        Open.Save(scratch["a"], summaryOnly: true);
        var diff = ResultDiff.Load(scratch["a"], scratch["a"]);
        diff.Save(scratch["diff"]);

        static string Refusal(Action action) => Assert.Throws<InputException>(action).Message;
        Assert.Contains("holds the result of a run", Refusal(() => diff.Save(scratch["a"])));
        Assert.Contains("dta-diff/1", Refusal(() => ResultDiff.Load(scratch["a"], scratch["diff"])));
        Assert.Contains("does not exist", Refusal(() => ResultDiff.Load(scratch["none"], scratch["a"])));
    }
}
