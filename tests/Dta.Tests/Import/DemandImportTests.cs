namespace Dta.Tests.Import;

public class DemandImportTests
{
    private const string Header = "o_zone_id,d_zone_id,volume";

    [Theory]
    [InlineData(",time_period\nW,E,60,0700_0730\nW,E,30,07:45-08:00")]
    [InlineData(",start_time,end_time\nW,E,60,7:00 AM,7:30 AM\nW,E,30,07:45:00,08:00:00")]
    public void Rows_depart_in_their_own_periods(string table) => Assert.Equal(
        [(2, 0, 30), (2, 45, 60)], Runs(Samples.Gmns.With("demand.csv", Header + table).Import(60)));

    [Fact]
    public void Periods_with_names_but_no_times_are_refused() =>
        Assert.Contains(
            "row 3, period", Samples.Gmns.With("demand.csv", Header + ",period\nW,E,1,AM\nW,E,1,PM").Refusal());

    [Fact]
    public void A_profile_shapes_the_departures()
    {
        var options = new ImportOptions { StepSeconds = 60, DemandMinutes = 40, DepartureProfile = [1, 3, 0, 2] };
        Assert.Equal([(10, 0, 10), (30, 10, 20), (20, 30, 40)], Runs(Samples.Tntp.Import(options)));
    }

    [Fact]
    public void A_step_that_the_period_covers_in_part_gets_that_part() => Assert.Equal(
        [(240, 0, 2), (120, 2, 3)],
        Runs(Samples.Tntp.Import(new ImportOptions { StepSeconds = 60, DemandMinutes = 2.5 })));

    [Fact]
    public void No_step_profile_or_scale_loses_a_trip()
    {
        var random = new Random(3);
        for (var round = 0; round < 30; round++)
        {
            var options = new ImportOptions
            {
                StepSeconds = 5 + (random.NextDouble() * 200),
                DemandMinutes = 1 + (random.NextDouble() * 90),
                HorizonMinutes = 100,
                DemandScale = 0.1 + random.NextDouble(),
                DepartureProfile = [.. Enumerable.Range(0, random.Next(1, 9)).Select(_ => random.NextDouble())],
            };
            Assert.Equal(600 * options.DemandScale, Samples.Tntp.Import(options).Scenario.Trips, 6);
        }
    }

    [Fact]
    public void Either_format_takes_a_demand_file_in_the_other()
    {
        using var folder = new ScratchFolder();
        Assert.Equal(
            8,
            Samples.Tntp.Import(new ImportOptions { DemandFile = folder.Write("a.csv", Header + "\n1,2,8") })
                .Counts.Trips);
        Assert.Equal(
            9,
            Samples.Gmns.Import(new ImportOptions { DemandFile = folder.Write("b.txt", "Origin 1\n2 : 9;") })
                .Counts.Trips);
    }

    [Fact]
    public void The_default_horizon_lets_a_long_queue_clear()
    {
        // 9,000 trips need five hours on the quickest link.
        var import = Samples.Tntp.Edit("town_trips.tntp", "600.0", "9000").Import();
        Assert.Equal(9000, Simulator.Run(import.Scenario).Summary.CompletedTrips, 3);
        Assert.InRange(import.Scenario.Steps * import.Scenario.StepSeconds / 3600, 5, 7);
    }

    [Fact]
    public void A_horizon_that_ends_before_the_last_trip_is_reported()
    {
        // Forty links of 6 s take four minutes, and so one step of five.
        var links = string.Concat(Enumerable.Range(3, 38).Select(node => $"{node} {node + 1} 1800 0.1 0.1\n"));
        var net = $"<NUMBER OF ZONES> 2\n1 3 1800 0.1 0.1\n{links}41 2 1800 0.1 0.1";
        var files = Samples.Tntp.With("town_net.tntp", net);
        Assert.Equal(600, Simulator.Run(files.Import(300).Scenario).Summary.CompletedTrips, 6);
        files.Import(new ImportOptions { StepSeconds = 300, HorizonMinutes = 60 }).AssertWarns("takes 70 minutes");
    }

    [Fact]
    public void Options_at_fault_are_refused_together()
    {
        var message = Samples.Tntp.Refusal(
            new ImportOptions { StepSeconds = 0, DemandScale = double.NaN, DepartureProfile = [0] });
        Assert.All(
            ["StepSeconds", "DemandScale", "DepartureProfile"],
            property => Assert.Contains($"ImportOptions.{property}: ", message));
        Assert.Contains("past the horizon", Samples.Tntp.Refusal(new ImportOptions { HorizonMinutes = 30 }));
        Assert.Contains(
            "the limits are", Samples.Tntp.Refusal(new ImportOptions { StepSeconds = 0.1, HorizonMinutes = 9000 }));
    }

    private static IEnumerable<(double, int, int)> Runs(ImportResult import) =>
        import.Scenario.Demand.Select(row => (row.VehiclesPerStep, row.Start, row.End));
}
