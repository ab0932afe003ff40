namespace Dta.Tests.Import;

/// <summary>Networks of our own for the traps of <see cref="PublicNetworkTests"/> that no other test sets.</summary>
public class KnownTrapTests
{
    private const string Phases = "signal_timing_phase.csv";
    private const string PhaseHeader =
        "timing_phase_id,timing_plan_id,signal_phase_num,min_green,clearance,ring,barrier,position\n";

    [Fact]
    public void Bare_speeds_among_miles_per_hour_that_look_metric_are_warned_of()
    {
        var import = Triangle.Files.With("config.csv", "long_length\nkm").With("link.csv", """
            link_id,from_node_id,to_node_id,length,free_speed,free_speed_raw
            a,1,2,4,30,30 mph
            b,2,3,3,45,45 mph
            c,1,3,5,100,100
            """).Import(60);
        import.AssertWarns("Speeds look mixed: 1 links do not state their unit and were read as mph");
        Assert.Equal(3600 * 4 / (30 * 1.609344), import.Counts.LongestLinkSeconds, 6);
    }

    [Fact]
    public void Trips_with_no_path_are_given_as_a_share_of_all() =>
        new Streets().Link("a", "A", "B", 1).Trips("A", "B", 30).Trips("B", "A", 10).Files.Import(60)
            .AssertWarns("10 trips (25%) in 1 zone pairs have no path, and are not loaded: B to A (10)");

    [Fact]
    public void The_error_of_rounding_is_that_of_whole_trips()
    {
        // At a minute a step, 50 s and 130 s become 60 s and 120 s.
        var counts = new Streets().Link("a", "A", "B", 50 / 60.0).Link("b", "C", "D", 130 / 60.0)
            .Trips("A", "B", 30).Trips("C", "D", 10).Files.Import(60).Counts;
        Assert.Equal(((30 * 10) + (10 * 10)) / 2800.0, counts.TripTimeError, 9);
        Assert.Equal(((30 * 10) - (10 * 10)) / 2800.0, counts.RoundingBias, 9);
    }

    [Fact]
    public void A_phase_of_no_plan_is_reported() =>
        Samples.Signalized.Edit(Phases, "21,2,2,", "23,9,6,10,4,1,1,1\n21,2,2,").Import(1)
            .AssertWarns("belong to no timing plan, ignored: 1 (23)");

    [Fact]
    public void A_plan_whose_rings_were_lost_takes_those_of_the_controllers_other_plan()
    {
        // Plan 1 has phase 6 in line with the others, 90 s in all. Plan 2 shows that it runs beside phase 2.
        var import = Samples.Signalized
            .With(
                Phases,
                $"{PhaseHeader}11,1,2,26,4,1,1,1\n13,1,6,26,4,1,1,2\n12,1,4,26,4,1,2,1\n"
                + "21,2,2,10,4,1,1,1\n23,2,6,10,4,2,1,1\n22,2,4,22,4,1,2,1")
            .Edit("signal_phase_mvmt.csv", "12,2,permitted", "13,2,protected")
            .With("signal_coordination.csv", null).Import(1);
        import.AssertWarns("repaired with ring, barrier and position from plan 2");
        import.AssertWarns("adds up to 90 s against a cycle of 60 s");
        Assert.Equal(
            ["[0,26)", "[0,26)", "[30,56)"],
            ((string[])["w.30t1", "w.30t2", "n.30"]).Select(id => import.Cell(id).Greens()));
    }

    [Fact]
    public void One_plan_for_two_junctions_is_a_signal_at_each()
    {
        var import = new Streets().Link("a", "A", "x", 0.1).Link("b", "x", "y", 0.1).Link("c", "y", "B", 0.1)
            .Link("d", "C", "x", 0.1).Link("e", "D", "y", 0.1).Trips("A", "B", 10).Files
            .With("movement.csv", "mvmt_id,node_id,ib_link_id,ob_link_id\n1,x,a,b\n2,x,d,b\n3,y,b,c\n4,y,e,c")
            .With("signal_timing_plan.csv", "timing_plan_id,controller_id,cycle_length\n1,1,60")
            .With(Phases, $"{PhaseHeader}1,1,2,36,4,1,1,1\n2,1,4,16,4,1,2,1\n3,1,2,21,4,1,1,1\n4,1,4,31,4,1,2,1")
            .With("signal_phase_mvmt.csv", "timing_phase_id,mvmt_id\n1,1\n2,2\n3,3\n4,4").Import(1);
        import.AssertWarns("read as one signal for each node");
        Assert.Equal(
            ["[0,36)", "[40,56)", "[0,21)", "[25,56)"],
            ((string[])["a.6", "d.6", "b.6", "e.6"]).Select(id => import.Cell(id).Greens()));
    }
}
