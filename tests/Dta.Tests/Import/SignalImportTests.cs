namespace Dta.Tests.Import;

public class SignalImportTests
{
    private const string Coordination = "signal_coordination.csv";

    [Fact]
    public void Turns_with_different_greens_get_cells_of_their_own()
    {
        var import = Samples.Signalized.Import(1);
        Assert.Equal(["w.30t1", "w.30t2"], import.After("w.29"));
        Assert.Equal(("[10,36)", "e.1"), (import.Cell("w.30t1").Greens(), import.After("w.30t1").Single()));
        Assert.Equal(("[0,6)[40,60)", "s.1"), (import.Cell("w.30t2").Greens(), import.After("w.30t2").Single()));
        Assert.Equal("[0,6)[40,60)", import.Cell("n.30").Greens());

        // Two lanes of 1,800 an hour go straight on; the turn has one lane, and only a permitted green.
        Assert.Equal((1, 0.25), (import.Cell("w.30t1").MaxFlow, import.Cell("w.30t2").MaxFlow));
    }

    [Theory]
    [InlineData("2,begin_of_yellow,10", "[0,10)[44,60)")]
    [InlineData("2,begin_of_red,30", "[0,26)")]
    [InlineData("4,begin_of_green,35", "[5,31)")]
    public void The_offset_places_the_coordinated_phases_reference_point(string fields, string greens) => Assert.Equal(
        greens, Samples.Signalized.Edit(Coordination, "2,begin_of_green,10", fields).Import(1).Cell("w.30t1").Greens());

    [Theory]
    [InlineData(DayOfWeek.Friday, 6, 60)]
    [InlineData(DayOfWeek.Saturday, 23, 40)]
    [InlineData(DayOfWeek.Monday, 1, 40)]
    public void The_plan_is_the_one_for_the_day_and_time(DayOfWeek day, int hour, int cycle)
    {
        var options = new ImportOptions { StepSeconds = 1, Day = day, TimeOfDay = new TimeOnly(hour, 0) };
        Assert.Equal(cycle, Samples.Signalized.Import(options).Cell("n.30").Signal!.Cycle);
    }

    [Fact]
    public void Time_sets_stand_for_time_day()
    {
        var import = Samples.Signalized
            .With("signal_timing_plan.csv", "timing_plan_id,controller_id,timeday_id,cycle_length\n1,7,a,60\n2,7,b,40")
            .With(
                "time_set_definitions.csv",
                "timeday_id,monday,tuesday,start_time,end_time\na,1,0,07:00,09:00\nb,0,1,07:00,09:00")
            .Import(1);
        Assert.Equal(40, import.Cell("n.30").Signal!.Cycle);
    }

    [Fact]
    public void A_plan_that_does_not_fill_its_cycle_is_reported() => Samples.Signalized
        .Edit("signal_timing_phase.csv", "12,1,4,26", "12,1,4,31").Import(1)
        .AssertWarns("plan 1 at node 5 adds up to 65 s against a cycle of 60 s");

    [Fact]
    public void A_step_too_long_for_the_cycle_gives_the_average_capacity()
    {
        var import = Samples.Signalized.Import(30);
        Assert.Null(import.Cell("n.1").Signal);
        Assert.Equal(10 * 26 / 60.0, import.Cell("n.1").MaxFlow!.Value, 9);
        import.AssertWarns("average capacity");
    }

    [Fact]
    public void Signals_with_no_timing_are_uncontrolled_unless_a_default_is_asked_for()
    {
        Samples.Gmns.Import(2).AssertWarns("Signals with no timing");
        var import = Samples.Gmns.Import(new ImportOptions { StepSeconds = 2, DefaultSignalCycleSeconds = 80 });
        Assert.Equal(
            ["[0,18)", "[0,18)", "[20,38)"],
            ((string[])["w.15", "er.15", "n.15"]).Select(id => import.Cell(id).Greens()));
    }

    [Fact]
    public void Traffic_passes_only_on_green()
    {
        // Far more trips than the signal lets through: 26 s of every minute at 1,200 an hour, for ten cycles.
        var files = Samples.Signalized.With("demand.csv", "o_zone_id,d_zone_id,volume\nN,S,5000");
        double Completed(double minutes) => Simulator.Run(files
            .Import(new ImportOptions { StepSeconds = 2, DemandMinutes = 5, HorizonMinutes = minutes })
            .Scenario).Summary.CompletedTrips;
        Assert.Equal(10 * 26 / 3.0, Completed(15) - Completed(5), 6);
    }
}
