using Dta.Tests.Tables;

namespace Dta.Tests.Import;

public class TntpTests
{
    private const string Net = "town_net.tntp";
    private const string Trips = "town_trips.tntp";

    [Fact]
    public void Links_become_cells_on_a_triangular_diagram()
    {
        var import = Samples.Tntp.Import(60);
        Assert.Equal(
            ["3-4.1", "3-4.2", "3-5.1", "5-4.1", "5-4.2", "5-4.3", "1.in", "1.out", "2.in", "2.out"],
            import.Scenario.Cells.Select(cell => cell.Id));
        var cell = import.Cell("3-4.2");
        Assert.Equal(
            (30, 120, 1.0 / 3, "3-4", 2500, 0),
            (cell.MaxFlow, cell.MaxVehicles, cell.WaveRatio, cell.Road, cell.X, cell.Y));
        Assert.Equal([new Demand("1.in", "2.out", 10, 0, 60)], import.Scenario.Demand);
        Assert.Equal((2, 0), (import.Counts.RoundedLinks, import.Counts.LinksShorterThanStep));
    }

    [Fact]
    public void Zero_time_connectors_add_no_time()
    {
        // One step in the source and two on link 3-4, for each of 600 trips.
        var import = Samples.Tntp.Import(60);
        Assert.Equal(["3-4.1", "3-5.1"], import.After("1.in"));
        Assert.Equal(30, Simulator.Run(import.Scenario).Summary.TotalTravelTimeHours, 9);
    }

    [Fact]
    public void A_narrow_zero_time_connector_limits_its_source() =>
        Assert.Equal(5, Samples.Tntp.Edit(Net, "1 3 99999", "1 3 300").Import(60).Cell("1.in").MaxFlow);

    [Fact]
    public void Every_trip_is_accounted_for()
    {
        var import = Samples.Tntp.Edit(Trips, "1:30;", "1:30; 9:2;").Import(new ImportOptions { DemandScale = 2 });
        var counts = import.Counts;
        Assert.Equal(
            (1279, 1200, 15, 64), (counts.TotalTrips, counts.Trips, counts.IntrazonalTrips, counts.UnreachableTrips));
        Assert.Equal([new("2", "1", 60), new("2", "9", 4)], counts.UnreachablePairs);
        Assert.Equal(1200, import.Scenario.Trips, 9);
        import.AssertWarns("declares 637.5 trips but lists 639.5");
    }

    [Theory]
    [InlineData(4, 3)]
    [InlineData(1, 3)]
    public void A_zone_on_zero_time_connectors_is_no_short_cut(int firstThruNode, int minutes)
    {
        var import = Network(3, firstThruNode, "1 4 0", "4 5 2", "5 2 0", "4 3 0", "3 4 0", "3 5 0", "5 3 0")
            .Import(60);
        Assert.Equal(minutes, Simulator.Run(import.Scenario).Summary.TotalTravelTimeHours, 9);
    }

    [Theory]
    [InlineData(4, null, 0)]
    [InlineData(1, null, 60)]
    [InlineData(1, false, 0)]
    [InlineData(4, true, 60)]
    public void Zones_below_the_first_thru_node_cannot_be_crossed(int firstThruNode, bool? through, double loaded)
    {
        var import = Network(3, firstThruNode, "1 3 1", "3 2 1").Import(new ImportOptions { ThroughZones = through });
        Assert.Equal(loaded, import.Counts.Trips);
    }

    [Fact]
    public void Blank_trips_do_not_shift_the_entries_after_them() =>
        Assert.Contains("line 5, trips", Samples.Tntp.Edit(Trips, "1 : 7.5; 2 : 600.0;", "1 : ; 2 : ;").Refusal());

    [Fact]
    public void Parallel_links_are_both_kept_and_u_turns_are_left_out()
    {
        var import = Network(2, 1, "1 3 1", "3 1 1", "3 2 1", "3 2 1").Import(60);
        Assert.Equal(["3-2#2.1", "3-2.1"], import.After("1-3.1").Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData("2 2", "1.4 1.4", 60)]
    [InlineData("2 0.03", "1.4 0.02", 3600)]
    [InlineData("200 15", "140 10", 1)]
    [InlineData("200 2", "140 1.4", 60)]
    public void An_unstated_time_unit_follows_from_the_speeds(string first, string second, double seconds)
    {
        var net = $"<NUMBER OF ZONES> 2\n1 3 1800 {first}\n3 2 1800 {second}";
        var import = Samples.Tntp.With(Net, net).Import();
        Assert.Equal(seconds, import.Counts.TimeUnitSeconds);
        import.AssertWarns("ImportOptions.TimeUnit");
    }

    [Fact]
    public void The_header_gives_the_order_of_columns_and_lanes()
    {
        var net = "<NUMBER OF ZONES> 2\n~\tfrom\tto\tlength (km)\tfree flow time (min)\tcapacity\tlanes\t;\n"
            + "1 2 1 1 1200 3";
        var cell = Samples.Tntp.With(Net, net).Import(new ImportOptions { StepSeconds = 60, JamDensity = 100 })
            .Cell("1-2.1");
        Assert.Equal(60, cell.MaxFlow);
        Assert.Equal(300, cell.MaxVehicles!.Value, 9);
        Assert.Equal(0.25, cell.WaveRatio, 9);
    }

    [Fact]
    public void All_faults_are_reported_with_line_and_field()
    {
        var message = Samples.Tntp.Edit(Net, "3 4 1800", "3 4 -1800")
            .Edit(Net, "5 4 900 2.6 2.6 0.15 4 0 0 1;", "5 x 900")
            .Edit(Trips, "600.0", "many").Refusal();
        Assert.Contains($"{Net}, line 8, capacity: '-1800' is negative", message);
        Assert.Contains($"{Net}, line 10, term_node", message);
        Assert.Contains($"{Net}, line 10, free_flow_time: The line ends", message);
        Assert.Contains($"{Trips}, line 5, trips", message);
    }

    [Theory]
    [MemberData(nameof(TableForms.OfText), MemberType = typeof(TableForms))]
    public void Every_form_of_text_gives_the_clean_scenario(string form)
    {
        using var folder = new ScratchFolder();
        foreach (var (name, text) in Samples.Tntp)
        {
            folder.Save(name, text, form);
        }

        Assert.Equal(Samples.Tntp.Import().Scenario.ToBareJson(), Importer.Read(folder.Path).Scenario.ToBareJson());
    }

    [Fact]
    public void Titles_tabs_letter_case_and_decimal_commas_give_the_clean_scenario()
    {
        var files = Samples.Tntp.ToDictionary(
            file => file.Key.Replace("_n", "_N").Replace(".tntp", ".TNTP"),
            file => "2024 model of the town\n" + string.Join('\n', file.Value.Split('\n')
                .Select(
                    line => (line[0] == '<' ? line : line.Replace(' ', '\t')).Replace('.', ',').ToUpperInvariant())));
        Assert.Equal(Samples.Tntp.Import().Scenario.ToBareJson(), files.Import().Scenario.ToBareJson());
    }

    [Fact]
    public void Coordinates_come_from_geojson_and_gaps_are_filled()
    {
        static string Point(int id, int x) =>
            $$"""{"properties": {"ID": {{id}}}, "geometry": {"type": "Point", "coordinates": [{{x}}, 50]} }""";
        var import = Samples.Tntp.With("town_node.tntp", null)
            .With("places.geojson", $$"""{"features": [{{Point(3, 8)}}, {{Point(4, 12)}}]}""").Import(60);
        Assert.Equal((9, 50), (import.Cell("3-4.1").X, import.Cell("3-4.1").Y));
        Assert.Equal(9, import.Cell("3-5.1").X);
        import.AssertWarns("Nodes with no coordinates");
    }

    /// <summary>Links as "from to minutes", with 60 trips from zone 1 to zone 2.</summary>
    private static Dictionary<string, string> Network(int zones, int firstThruNode, params string[] links) => new()
    {
        [Net] = $"<NUMBER OF ZONES> {zones}\n<FIRST THRU NODE> {firstThruNode}\n"
            + string.Concat(
                links.Select(link => link.Split(' ')).Select(link => $"{link[0]} {link[1]} 9000 1 {link[2]}\n")),
        [Trips] = "Origin 1\n2 : 60;",
    };
}
