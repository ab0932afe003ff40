namespace Dta.Tests.Import;

/// <summary>Signals, segments, lanes, tolls and times of day, against queueing diagrams.</summary>
public class LaneAndTimeTests
{
    private const string Segments = "segment_id,link_id,ref_node_id,start_lr,end_lr,lanes,l_lanes_added,free_speed\n";

    [Theory]
    [InlineData(26, 60, 750)]
    [InlineData(41, 90, 600)]
    [InlineData(17, 75, 300)]
    [InlineData(67, 120, 900)]
    public void A_signal_delays_traffic_by_Websters_uniform_term(double green, double cycle, double trips)
    {
        var result = Simulator.Run(Signal(green, cycle, trips).Import().Scenario);
        var webster = Math.Pow(cycle - green, 2) / (2 * cycle * (1 - (trips / 1800)));
        Assert.Equal(webster, 3600 * result.Summary.QueueHours / trips, 0.12 * webster);
    }

    [Theory]
    [InlineData(26, 60, 2)]
    [InlineData(26, 60, 7)]
    [InlineData(26, 60, 15)]
    [InlineData(26, 60, 60)]
    [InlineData(11, 100, 20)]
    [InlineData(47, 70, 12)]
    public void A_signal_keeps_its_capacity_at_any_step(double green, double cycle, double step)
    {
        var options = new ImportOptions { StepSeconds = step, HorizonMinutes = 600 };
        var result = Simulator.Run(Signal(green, cycle, 20_000).Import(options).Scenario);
        Assert.Equal(1800 * green / cycle, result.Volume("on") / 10, 0.01 * 1800 * green / cycle);
    }

    /// <summary>The queue grows by the excess over one lane while it is shut, and then shrinks by the spare.</summary>
    [Theory]
    [InlineData(2400, "link_tod.csv", "link_id,time_day,lanes\nworks,11111111_0715_0735,1", 50)]
    [InlineData(2700, "link_tod.csv", "link_id,time_day,capacity\nworks,00100000_0710_0730,900", 100)]
    [InlineData(1200, "link_tod.csv", "link_id,time_day,allowed_uses\nworks,11111111_0715_0725,bus", 25)]
    [InlineData(2400, "link_tod.csv", "link_id,time_day,lanes\nworks,10000010_0715_0735,1", 0)]
    [InlineData(2400, "link_tod.csv", "link_id,time_day,lanes\nworks,01000000_2200_0726,1", 50)]
    [InlineData(2400, "link_tod.csv", "link_id,timeday_id,lanes\nworks,shift,1", 50)]
    [InlineData(2400, "lane_tod.csv", "lane_id,time_day,allowed_uses\nb,11111111_0715_0735,bus", 50)]
    [InlineData(2400, "lane_tod.csv", "lane_id,time_day,lane_num\nb,11111111_0715_0735,0", 50)]
    [InlineData(2400, "segment_tod.csv", "segment_id,time_day,lanes\n1,11111111_0715_0735,1", 50)]
    [InlineData(2400, "movement_tod.csv", "mvmt_id,time_day,capacity\n1,11111111_0715_0735,1800", 50)]
    public void A_time_of_day_narrows_a_road_on_its_days(double trips, string name, string table, double hours)
    {
        var files = Works(trips).With(name, table)
            .With("lane.csv", "lane_id,link_id,lane_num\na,works,1\nb,works,2")
            .With("segment.csv", $"{Segments}1,works,x,4000,6000,,,")
            .With("movement.csv", "mvmt_id,node_id,ib_link_id,ob_link_id\n1,x,approach,works")
            .With("time_set_definitions.csv", "timeday_id,tuesday,start_time,end_time\nshift,1,07:15,07:35");
        Assert.Equal(hours, Simulator.Run(files.Import().Scenario).Summary.QueueHours, (0.04 * hours) + 1e-6);
    }

    [Fact]
    public void A_lane_that_opens_for_the_peak_widens_the_road_only_then()
    {
        var files = Works(100).With("link_tod.csv", "link_id,time_day,lanes\nworks,11111111_0730_0800,3");
        var scenario = files.Import(new ImportOptions { StepSeconds = 60, HorizonMinutes = 90 }).Scenario;
        Assert.Equal(90, scenario.Cells.Single(cell => cell.Id == "works.1").MaxFlow);
        Assert.Equal([new("works.1", 0, 30, 60), new Restriction("works.1", 60, 90, 60)], scenario.Restrictions);
        Assert.Empty(files.Import(new ImportOptions { TimeOfDay = new TimeOnly(12, 0) }).Scenario.Restrictions);
    }

    [Fact]
    public void A_time_of_day_that_cannot_be_read_is_refused() => Assert.Contains(
        "link_tod.csv, row 2, time_day", Works(100).With("link_tod.csv", "link_id,time_day,lanes\nworks,mornings,1")
            .Refusal());

    /// <summary>With t trips in an hour on a capacity of c, the queue takes (t - c) t / 2c hours.</summary>
    [Theory]
    [InlineData(3000, "1,works,x,4000,6000,1,,", 1000)]
    [InlineData(2700, "1,works,B,100,130,,-1,", 675)]
    [InlineData(2400, "1,works,x,0,10000,3,1,\n2,works,x,9000,,1,,", 400)]
    [InlineData(3000, "1,works,x,4000,6000,3,1,", 0)]
    public void A_lane_drop_limits_its_link(double trips, string rows, double hours)
    {
        var result = Simulator.Run(Works(trips).With("segment.csv", Segments + rows).Import().Scenario);
        Assert.Equal(hours, result.Summary.QueueHours, (0.04 * hours) + 1e-6);
    }

    [Fact]
    public void A_segment_is_placed_from_its_node_and_has_its_own_speed_and_storage()
    {
        var import = Works(100).With("segment.csv", $"{Segments}1,works,B,0,2000,1,,30").Import(60);
        var cells = import.Scenario.Cells.Where(cell => cell.Road == "works").ToList();
        Assert.Equal(8 + 4, cells.Count);
        Assert.Equal((60, 30), (cells[0].MaxFlow, cells[^1].MaxFlow));
        Assert.Equal(150 * ((8 * 2) + 2), cells.Sum(cell => cell.MaxVehicles!.Value), 1e-6);
    }

    [Theory]
    [InlineData("lane_id,link_id,lane_num,allowed_uses\n1,works,1,auto\n2,works,2,bus", 1800)]
    [InlineData("lane_id,link_id,lane_num,allowed_uses\n1,works,1,bike\n2,works,2,\n3,works,3,", 3600)]
    [InlineData("lane_id,link_id,lane_num,allowed_uses\n1,works,1,pkw\n2,works,2,fg", 1800)]
    public void Only_lanes_for_cars_count(string lanes, double capacity)
    {
        var import = Works(100).With("lane.csv", lanes)
            .With("use_definition.csv", "use,persons_per_vehicle,pce\npkw,1.2,1\nfg,3,1").Import(60);
        Assert.Equal(capacity, import.Scenario.PerHour(import.Cell("works.1").MaxFlow!.Value));
    }

    [Theory]
    [InlineData(JunctionRule.ByLanes, 1, false, true)]
    [InlineData(JunctionRule.ByLanes, 1, true, false)]
    [InlineData(JunctionRule.ByLanes, 2, false, false)]
    [InlineData(JunctionRule.InOrder, 2, true, true)]
    [InlineData(JunctionRule.Independent, 1, false, false)]
    public void A_blocked_exit_holds_up_one_lane_with_no_pocket(JunctionRule rule, int lanes, bool pocket, bool inOrder)
    {
        var files = new Streets().Link("main", "A", "x", 5, lanes).Link("on", "x", "B", 5).Link("ramp", "x", "C", 1)
            .Trips("A", "B", 10).Files.With("segment.csv", pocket ? $"{Segments}1,main,x,0,80,,1," : null);
        var import = files.Import(new ImportOptions { Junctions = rule, StepSeconds = 60 });
        var isReleased = rule == JunctionRule.Independent;
        Assert.Equal((inOrder, !isReleased), (import.Cell("main.5").InOrder, import.Cell("A.in").InOrder));
        Assert.Equal(isReleased ? MergeRule.Demand : MergeRule.Capacity, import.Scenario.Merges);
        Assert.Equal(30 * lanes, import.Cell("main.5").MaxFlow);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(2, false)]
    public void The_lanes_at_a_fork_count_although_their_link_has_no_cell(int lanes, bool inOrder)
    {
        var import = new Streets().Link("main", "A", "w", 5).Link("mouth", "w", "x", 0.03, lanes)
            .Link("on", "x", "B", 5).Link("ramp", "x", "C", 1).Trips("A", "B", 10).Files.Import(60);
        Assert.Equal(["on.1", "ramp.1"], import.After("main.5"));
        Assert.Equal(inOrder, import.Cell("main.5").InOrder);
    }

    /// <summary>The tollway saves 6 minutes, which are worth 3.00 at 30 an hour.</summary>
    [Theory]
    [InlineData(3, "USD", 31, 2700)]
    [InlineData(3, "USD", 25, 0)]
    [InlineData(150, "US cents", 16, 1350)]
    public void A_toll_is_charged_in_its_stated_unit(double toll, string currency, double valueOfTime, double revenue)
    {
        var files = new Streets().Link("tollway", "A", "B", 10, toll: toll).Link("free", "A", "B", 16)
            .Trips("A", "B", 900).Files.Edit("config.csv", "USD", currency);
        var result = Equilibrium.Solve(files.Import().Scenario.WithValueOfTime(valueOfTime)).Traffic;
        Assert.Equal(revenue, result.Summary.TollRevenue, 30.0);
    }

    [Fact]
    public void A_toll_by_time_of_day_replaces_the_usual_one()
    {
        var files = new Streets().Link("road", "A", "B", 2, toll: 1).Trips("A", "B", 10).Files
            .With("link_tod.csv", "link_id,time_day,toll\nroad,11111111_0720_0740,4");
        var scenario = files.Import(new ImportOptions { StepSeconds = 60, HorizonMinutes = 70 }).Scenario;
        Assert.Equal(
            [new("road.1", 0, 20, 1), new("road.1", 20, 40, 4), new Toll("road.1", 40, 70, 1)], scenario.Tolls);
    }

    private static Dictionary<string, string> Works(double trips) =>
        new Streets().Link("approach", "A", "x", 5, 2).Link("works", "x", "B", 10, 2).Trips("A", "B", trips).Files;

    private static Dictionary<string, string> Signal(double green, double cycle, double trips) =>
        new Streets().Link("up", "A", "x", 1).Link("on", "x", "B", 1).Trips("A", "B", trips).Files
            .With("movement.csv", "mvmt_id,node_id,ib_link_id,ob_link_id\n1,x,up,on")
            .With("signal_timing_plan.csv", $"timing_plan_id,controller_id,cycle_length\n1,1,{cycle}")
            .With("signal_phase_mvmt.csv", "timing_phase_id,mvmt_id\n1,1")
            .With(
                "signal_timing_phase.csv",
                "timing_phase_id,timing_plan_id,signal_phase_num,min_green,clearance,ring,barrier,position\n"
                + $"1,1,2,{green},4,1,1,1\n2,1,4,{cycle - green - 8},4,1,2,1");
}
