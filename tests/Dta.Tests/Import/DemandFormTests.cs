using FsCheck;
using FsCheck.Xunit;

namespace Dta.Tests.Import;

public sealed class DemandFormTests : IDisposable
{
    private const string Six = "1>2 120.1, 1>3 40, 2>1 60, 2>3 10, 3>1 5, 3>2 30";
    private const string Square = ",1,2,3\n1,0,120.1,40\n2,60,0,10\n3,5,30,0";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Property(MaxTest = 12, Replay = "1,3")]
    public void A_list_a_matrix_a_workbook_and_OMX_give_one_scenario(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int[] zones = [1, 2, 3];
        random.Shuffle(zones);
        var cells = new double[3, 3];
        var places = zones.Index().SelectMany(from => zones.Index().Select(to => (from, to))).ToArray();
        Array.ForEach(places, at => cells[at.from.Index, at.to.Index] = random.Next(3) * random.Next(9999) / 100.0);
        var list = string.Join('\n', places
            .Select(at => $"{at.from.Item},{at.to.Item},{cells[at.from.Index, at.to.Index]}").Prepend(Triangle.Header));
        var matrix = string.Join('\n', zones
            .Select((zone, row) => $"{zone},{cells[row, 0]},{cells[row, 1]},{cells[row, 2]}")
            .Prepend($"zone,{string.Join(',', zones)}"));
        var expected = Triangle.WithDemand(list).Scenario.ToBareJson();
        Assert.All(
            [
                folder.Write("m.csv", matrix),
                folder.Write("l.xlsx", Packed.Workbook(("trips", list))),
                folder.Write("m.xlsx", Packed.Workbook(("About", "A survey"), ("AM", matrix))),
                folder.Write("m.omx", Packed.Omx(zones, ("trips", cells))),
            ],
            path => Assert.Equal(expected, Triangle.Import(path).Scenario.ToBareJson()));
    }

    [Theory]
    [InlineData(Square)]
    [InlineData("from/to,1,2,3,Total\n1,0,120.1,40,160.1\n2,60,0,10,70\n3,5,30,0,35\nTotal,65,150.1,50,265.1")]
    [InlineData("Morning peak\n\n;1;2;3;Summe\n1;;120,1;40;160\n2;60;-;10;70\n3;5;30;0;35")]
    [InlineData("\"1\",\"2\",\"3\"\n\"1\",0,120.1,40\n\"2\",60,0,10\n\"3\",5,30,0")]
    [InlineData(",,Destination\n,,1,2,3\nOrigin,1,0,120.1,40\n,2,60,0,10\n,3,5,30,0")]
    [InlineData("zone,name,3,1,2\n2,East,10,60,0\n1,West,40,0,120.1\n3,North,0,5,30")]
    [InlineData("to/from,1,2,3\n1,0,60,5\n2,120.1,0,30\n3,40,10,0")]
    [InlineData(",1,2.00E+00,３\n1,0,120.1,40\n2,60,0,10\n3,5,30,0")]
    [InlineData("0,1,2,3\n1,0,120.1,40\n2,60,0,10\n3,5,30,0")]
    public void Matrices_are_read_as_people_lay_them_out(string matrix)
    {
        var import = Triangle.WithDemand(matrix);
        Assert.Equal(Six, import.Pairs());
        Assert.Empty(import.Warnings);
    }

    [Theory]
    [InlineData("openpyxl.xlsx")]
    [InlineData("pytables.omx")]
    public void Files_of_other_programs_are_read(string name) =>
        Assert.Equal(Six, Triangle.Import(Packed.Written(name)).Pairs());

    [Theory]
    [InlineData("0,120.1,40\n60,0,10\n5,30,0", "names no zones")]
    [InlineData(",1,2,3,Total\n1,0,120.1,40,160.1\n2,60,0,10,99\n3,5,30,0,35", "row 3, Total: 99 against 70")]
    [InlineData(Square + "\nTotal,65,100,50", "row 5, 2: 100 against 150.1")]
    public void Doubts_about_a_matrix_are_told(string matrix, string warning)
    {
        var import = Triangle.WithDemand(matrix);
        Assert.Equal(Six, import.Pairs());
        import.AssertWarns(warning);
    }

    [Theory]
    [InlineData("1,2,100\n2,1,50\n2,3,10", "No header")]
    [InlineData("src,dst,n\n1,2,100\n2,1,50", "No header")]
    [InlineData("origin,destination,cars\n1,2,100", "no column volume")]
    [InlineData(Square + "\n2,1,1,1", "Zone '2' has a row already")]
    [InlineData(",1,2,2\n1,0,1,1\n2,1,0,0", "Zone '2' has a column already")]
    [InlineData(",1,2\n1,0,many\n2,1,0", "row 2, 2: 'many' is not a finite number")]
    public void What_is_no_sound_matrix_is_refused(string table, string problem) =>
        Assert.Contains(problem, Triangle.Files.With("demand.csv", table).Refusal());

    [Fact]
    public void A_matrix_may_have_thousands_of_zones()
    {
        var zones = Enumerable.Range(1, 5000).Reverse().ToArray();
        var import = Triangle.WithDemand($"o/d,{string.Join(',', zones)}\n1,{new string(',', 4997)}7,8,\n2,1");
        Assert.Equal(("1>2 8, 1>3 7", 1), (import.Pairs(), import.Counts.UnreachableTrips));
    }

    [Fact]
    public void Sheets_and_matrices_are_chosen_by_name_and_the_rest_listed()
    {
        var book = folder.Write("d.xlsx", Packed.Workbook(("AM", Square), ("PM", $"{Triangle.Header}\n3,1,9")));
        var omx = folder.Write(
            "d.omx", Packed.Omx(null, ("AM", new double[,] { { 0, 1 }, { 0, 0 } }), ("PM", new double[2, 2])));
        Assert.Contains("'AM', 'PM'", Assert.Throws<InputException>(() => Triangle.Import(book)).Message);
        Assert.Contains("as in d.omx#AM", Assert.Throws<InputException>(() => Triangle.Import(omx)).Message);
        var both = Triangle.Import($"{book}#pm", $"{omx}#AM");
        Assert.Equal("1>2 1, 3>1 9", both.Pairs());
        Assert.Equal(["d.xlsx#AM", "d.omx#PM"], both.Unused);
        Assert.Equal(Six, Triangle.Files.Import(new ImportOptions { DemandFile = book, Sheet = "AM" }).Pairs());
        Assert.Contains("no file", Triangle.Files.Refusal(new ImportOptions { Sheet = "AM" }).ToLowerInvariant());
    }

    [Theory]
    [InlineData("#DIV/0!")]
    [InlineData("=B3+1")]
    public void A_cell_with_no_value_to_show_is_not_taken_for_blank(string cell)
    {
        var book = folder.Write("d.xlsx", Packed.Workbook(("AM", $",1,2\n1,0,{cell}\n2,5,0")));
        Assert.Contains("d.xlsx#AM, row 2, 2", Assert.Throws<InputException>(() => Triangle.Import(book)).Message);
    }

    [Fact]
    public void Any_table_may_be_a_workbook_and_a_workbook_the_whole_network()
    {
        var sheets = Triangle.Files.Select(file => (Name: file.Key[..^4], file.Value)).ToArray();
        var expected = Triangle.Files.Import().Scenario.ToBareJson();
        Array.ForEach(sheets, sheet => folder.Write($"{sheet.Name}.xlsx", Packed.Workbook(("Sheet1", sheet.Value))));
        Assert.Equal(expected, Importer.Read(folder.Path).Scenario.ToBareJson());
        Assert.Equal(
            expected, Importer.Read(folder.Write("all.xlsx", Packed.Workbook(sheets))).Scenario.ToBareJson());
        var bids = folder.Write("bids.xlsx", Packed.Workbook(("bids", RunInputFormTests.BidTable.Replace("\"", ""))));
        Assert.Equal(
            RunInputFormTests.Market.ReadBids(folder.Write("bids.csv", RunInputFormTests.BidTable)).Select(Show),
            RunInputFormTests.Market.ReadBids(bids).Select(Show));

        static string Show(Bid bid) => $"{bid.Traveler} {bid.DepartureStep} {bid.Offers[0].Amount:0.00}";
    }

    [Theory]
    [InlineData("departure_time", "7:00:30", "07:20", "7:20:59 AM")]
    [InlineData("departure_time", "0700", "0720", "0720")]
    [InlineData("departure_minute", "420.5", "440", "440.9")]
    [InlineData("departure (s)", "30", "1200", "1259")]
    [InlineData("start_time", "2026-05-14 23:50:10", "2026-05-15T00:10:00Z", "2026-05-15 00:10:30")]
    [InlineData("departure", "05/04/2026 07:00", "05/04/2026 07:20", "05/04/2026 07:20")]
    public void Single_trips_depart_in_the_step_of_their_time(string column, string first, string second, string third)
    {
        var import = Triangle.WithDemand($"origin,destination,{column}\n1,2,{second}\n1,2,{first}\n1,2,{third}");
        var steps = import.Scenario.Demand.GroupBy(row => (row.Start, row.End));
        Assert.Equal([(0, 1, 1), (20, 21, 2)], steps.OrderBy(step => step.Key)
            .Select(step => (step.Key.Start, step.Key.End, step.Sum(row => row.VehiclesPerStep))));
        Assert.Empty(import.Warnings);
    }

    [Fact]
    public void Departures_of_no_known_unit_are_named_as_unread()
    {
        var import = Triangle.WithDemand($"{Triangle.Header},departure_time\n1,2,60,730");
        Assert.Equal("60 in [0, 60)", import.Departures());
        Assert.Equal(["demand.csv: departure_time"], import.Unused);
        import.AssertWarns("departure_minute");
    }

    [Fact]
    public void Rows_count_by_their_mode_and_factor()
    {
        var import = Triangle.Files.With("use_definition.csv", "use,pce\nlorry,2.5").With("demand.csv", $"""
            {Triangle.Header},mode,scale_factor
            1,2,10,car,3
            1,2,4,Lorry,
            2,3,7,walk,2
            2,3,6,bike,
            3,1,5,tractor,
            """).Import();
        Assert.Equal(("1>2 40, 3>1 5", 20), (import.Pairs(), import.Counts.OtherModeTrips));
        import.AssertWarns("left out: 14 walk, 6 bike");
        import.AssertWarns("one car each: 5 tractor");
    }

    [Fact]
    public void Files_add_up_each_in_its_own_period()
    {
        var import = Triangle.Import(
            folder.Write("am.csv", $"{Triangle.Header},period\n1,2,30,0700_0730"),
            folder.Write("later.csv", $"{Triangle.Header},period\n1,2,15,0745_0800"),
            folder.Write("any.csv", $"{Triangle.Header}\n2,3,120"));
        Assert.Equal("30 in [0, 30), 120 in [0, 60), 15 in [45, 60)", import.Departures());
    }

    [Fact]
    public void Trips_between_coordinates_go_to_the_nearest_nodes()
    {
        var import = Triangle.WithDemand("o_x,o_y,d_x,d_y,trips\n90,-50,3800,200,7\n4100,2900,1900,0,2\n90000,0,0,0,5");
        Assert.Equal(("1>2 7, 3>1 2", 5), (import.Pairs(), import.Counts.UnreachableTrips));
        Assert.Contains(
            "longitude as x", Triangle.Files.With("demand.csv", "o_x,o_y,d_x,d_y\n9e5,9e5,9e5,8e5").Refusal());
    }

    [Property(MaxTest = 30, Replay = "1,3")]
    public void The_nearest_point_is_the_one_that_a_full_search_finds(NonEmptyArray<(int X, int Y)> grid, int x, int y)
    {
        var points = grid.Get.Select(point => ((double)point.X, (double)point.Y)).ToArray();
        Assert.Equal(
            points.Min(point => double.Hypot(point.Item1 - x, point.Item2 - y)),
            new Dta.Import.NearestPoints(points).To((x, y)).Distance,
            1e-9);
    }
}
