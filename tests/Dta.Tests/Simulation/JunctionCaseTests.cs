namespace Dta.Tests;

/// <summary>
/// Small GMNS networks at default settings, against queueing diagrams. A kilometre takes a minute, and demand lasts an
/// hour.
/// </summary>
public class JunctionCaseTests
{
    /// <summary>The part of a time that the step's length may cost.</summary>
    private const double StepError = 0.04;

    /// <summary>Links are "id,from,to,km,lanes,capacity,toll"; nodes with trips are zones.</summary>
    private static Scenario Import(string[] links, string[] demand, JunctionRule rule = JunctionRule.ByLanes)
    {
        using var folder = new ScratchFolder();
        var nodes = links.SelectMany(link => link.Split(',')[1..3]).Distinct();
        var zones = demand.SelectMany(row => row.Split(',')[..2]).ToHashSet();
        void Write(string name, string header, IEnumerable<string> rows) =>
            folder.Write(name, string.Join('\n', rows.Prepend(header)));
        Write("config.csv", "long_length,speed,currency", ["kilometer,kph,USD"]);
        Write("node.csv", "node_id,zone_id", nodes.Select(node => $"{node},{(zones.Contains(node) ? node : "")}"));
        Write(
            "link.csv",
            "link_id,from_node_id,to_node_id,length,lanes,capacity,toll,free_speed,directed",
            links.Select(link => $"{link},60,true"));
        Write("demand.csv", "o_zone_id,d_zone_id,volume,time_period", demand);
        return Importer.Read(folder.Path, new ImportOptions { Junctions = rule }).Scenario;
    }

    /// <summary>By OD pair, in the order of the demand, without the entry step.</summary>
    private static double[] Minutes(RunResult result) =>
    [
        .. result.Skims().GroupBy(skim => (skim.Origin, skim.Destination)).OrderBy(pair => pair.Key)
            .Select(pair => pair.Sum(skim => skim.Trips * skim.MeanMinutes) / pair.Sum(skim => skim.Trips)),
    ];

    private static void AssertMinutes(RunResult result, params double[] expected)
    {
        var minutes = Minutes(result);
        Assert.Equal(expected.Length, minutes.Length);
        Assert.All(expected.Zip(minutes), pair => Assert.Equal(pair.First, pair.Second, StepError * pair.First));
    }

    private static double Volume(RunResult result, string road) =>
        result.Roads.Where(row => row.Road == road).Sum(row => row.Vehicles);

    [Theory]
    [InlineData(3000, 1800, 20)]
    [InlineData(2400, 1200, 12)]
    public void Drivers_take_a_bypass_once_the_queue_at_their_origin_is_as_long(int trips, int capacity, int detour)
    {
        var half = (detour + 2) / 2;
        var scenario = Import(
            [$"bridge,1,2,2,1,{capacity},0", $"out,1,9,{half},2,1800,0", $"back,9,2,{half},2,1800,0"],
            [$"1,2,{trips},0700_0800"]);

        var result = Equilibrium.Solve(scenario).Traffic;

        // The wait grows by trips / capacity - 1 minutes a minute, and then stays at the detour.
        var growing = detour / ((trips / (double)capacity) - 1);
        AssertMinutes(result, 2 + (detour * (1 - (growing / 120))));
        var overflow = (trips - capacity) * (1 - (growing / 60));
        Assert.Equal(overflow, Volume(result, "out"), StepError * overflow);
    }

    [Theory]
    [InlineData(1800, 1800, false)]
    [InlineData(1800, 1800, true)]
    [InlineData(1500, 1000, false)]
    public void Those_who_leave_later_do_not_pass_the_queue_at_their_origin(int lot, int capacity, bool fifo)
    {
        var scenario = Import(
            [$"road,1,9,2,1,{capacity},0", "east,9,2,1,1,1800,0", "north,9,3,1,1,1800,0"],
            [$"1,2,{lot},0700_0730", $"1,3,{lot},0730_0800"]);

        var result = Simulator.Run(scenario, new SimulationOptions { Fifo = fifo });

        // The last of the first lot waits this long, and the wait goes on growing at the same rate.
        var wait = (60.0 * lot / capacity) - 30;
        AssertMinutes(result, 3 + (wait / 2), 3 + (1.5 * wait));
    }

    [Theory]
    [InlineData(1200, 600, 300, false)]
    [InlineData(1200, 600, 300, true)]
    [InlineData(700, 900, 600, false)]
    public void A_full_ramp_holds_up_everyone_on_one_lane(int onward, int leaving, int ramp, bool fifo)
    {
        var scenario = Import(
            ["main,1,9,5,1,1800,0", "onward,9,2,5,1,1800,0", $"ramp,9,3,1,1,{ramp},0"],
            [$"1,2,{onward},0700_0800", $"1,3,{leaving},0700_0800"]);

        var wait = 30 * ((leaving / (double)ramp) - 1);
        AssertMinutes(Simulator.Run(scenario, new SimulationOptions { Fifo = fifo }), 10 + wait, 6 + wait);
    }

    [Theory]
    [InlineData(2400, 1200, 40, 40)]
    [InlineData(1800, 300, 15.83, 10)]
    [InlineData(1200, 1800, 10, 43.33)]
    public void A_full_merge_is_shared_by_lanes(int wide, int narrow, double wideMinutes, double narrowMinutes)
    {
        // In the last case the narrow road gets 600 an hour while demand lasts; its 1,200 left take 40 minutes more.
        var scenario = Import(
            ["wide,1,9,5,2,1800,0", "narrow,2,9,5,1,1800,0", "onward,9,3,5,1,1800,0"],
            [$"1,3,{wide},0700_0800", $"2,3,{narrow},0700_0800"]);

        AssertMinutes(Simulator.Run(scenario), wideMinutes, narrowMinutes);
    }

    [Fact]
    public void Independent_junctions_split_a_merge_evenly_whether_imported_or_set_later()
    {
        string[] links = ["wide,1,9,5,2,1800,0", "narrow,2,9,5,1,1800,0", "onward,9,3,5,1,1800,0"];
        string[] demand = ["1,3,2400,0700_0800", "2,3,1200,0700_0800"];
        var independent = Import(links, demand, JunctionRule.Independent);

        // Each gets 900 an hour until the narrow road is through, after 80 minutes.
        AssertMinutes(Simulator.Run(independent), 50, 20);
        AssertMinutes(Simulator.Run(Import(links, demand).WithJunctions(JunctionRule.Independent)), 50, 20);
        AssertMinutes(Simulator.Run(independent.WithJunctions(JunctionRule.ByLanes)), 40, 40);
    }

    [Theory]
    [InlineData(3, null, 0)]
    [InlineData(3, 28.0, 0)]
    [InlineData(3, 32.0, 900)]
    [InlineData(1.25, null, 900)]
    public void Drivers_pay_a_toll_if_the_six_minutes_are_worth_more(double toll, double? valueOfTime, double paying)
    {
        var scenario = Import(
            [$"tollway,1,2,10,1,1800,{toll}", "out,1,9,8,1,1800,0", "back,9,2,8,1,1800,0"], ["1,2,900,0700_0800"]);

        var result = Equilibrium.Solve(scenario.ToBuilder().ValueOfTime(valueOfTime).Build()).Traffic;

        Assert.Equal(paying * toll, result.Summary.TollRevenue, StepError * 900 * toll);
        AssertMinutes(result, paying > 0 ? 10 : 16);
    }
}
