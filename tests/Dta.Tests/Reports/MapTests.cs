using Dta.Reports;

namespace Dta.Tests.Reports;

public class MapTests
{
    /// <summary>A road of two cells from (0, 0) to (400, 0), then one of a single cell up to (400, 200).</summary>
    internal static Scenario Corner(
        string firstRoad = "Main", double neckFlow = 4, Func<double, double, (double, double)>? place = null)
    {
        Cell At(Cell cell, double x, double y)
        {
            (x, y) = place?.Invoke(x, y) ?? (x, y);
            return cell with { X = x, Y = y };
        }

        static Cell Road(string id, string road, double flow) =>
            new(id, CellKind.Road) { Road = road, MaxFlow = flow, MaxVehicles = 40 };
        return new ScenarioBuilder("corner", 6, 20)
            .Add(
                At(new("7.in", CellKind.Source), 0, 0),
                At(Road("m1", firstRoad, 4), 100, 0),
                At(Road("m2", firstRoad, 4), 300, 0),
                At(Road("n", "Neck", neckFlow), 400, 100),
                At(new("harbour.out", CellKind.Sink), 400, 200))
            .Connect("7.in", "m1", "m2", "n", "harbour.out")
            .Demand("7.in", "harbour.out", 4, 0, 2)
            .Build();
    }

    [Fact]
    public void Roads_reach_their_junctions_and_north_is_up()
    {
        var map = new MapLayout(Corner()).Draw(_ => true);

        Assert.Equal((20_000, 10_000), (map.Width, map.Height));
        Assert.Equal(
            [[0, 10_000, 10_000, 10_000], [10_000, 10_000, 20_000, 10_000], [20_000, 10_000, 20_000, 0]],
            map.Segments.Select(segment => segment.Points.ToArray()));
        Assert.All(map.Segments, segment => Assert.Equal(2400, segment.Capacity));
        Assert.Equal(
            [("Zone 7", 0, 10_000), ("Harbour", 20_000, 0)],
            map.Places.Select(place => (place.Name, place.X, place.Y)));
    }

    [Fact]
    public void Junctions_of_one_cell_roads_are_recovered_from_their_centres()
    {
        Point[] corners = [new(0, 0), new(600, 0), new(0, 800)];
        var builder = new ScenarioBuilder("triangle", 6, 10)
            .Add(new("a.in", CellKind.Source) { X = 0, Y = 0 }, new Cell("a.out", CellKind.Sink) { X = 0, Y = 0 });
        for (var side = 0; side < 3; side++)
        {
            var centre = 0.5 * (corners[side] + corners[(side + 1) % 3]);
            builder.Add(
                new Cell($"s{side}", CellKind.Road) { MaxFlow = 1, MaxVehicles = 4, X = centre.X, Y = centre.Y });
        }

        var scenario = builder.Connect("a.in", "s0", "s1", "s2", "s0").Connect("s2", "a.out")
            .Demand("a.in", "a.out", 1, 0, 1).Build();

        Assert.All(RoadShapes.Of(scenario).Stretches.Zip(corners), pair =>
            Assert.InRange((pair.First.Line[0] - pair.Second).Length, 0, 0.01));
    }

    [Fact]
    public void A_degree_of_longitude_is_half_as_wide_at_sixty_north()
    {
        var map = new MapLayout(Corner(place: (x, y) => (10 + x / 1e4, 59.99 + y / 1e4))).Draw(_ => true);

        Assert.Equal((20_000, 20_000), (map.Width, map.Height));
    }

    [Fact]
    public void A_queue_shows_as_lost_speed_and_taken_room()
    {
        // Eight vehicles reach a neck that takes one a step. Cell m2 holds 4 at step 3, then 7, 6, 5 and so on.
        var result = Simulator.Run(Corner(neckFlow: 1));

        var traffic = TrafficFrames.Of(result, new MapLayout(result.Scenario));

        Assert.Equal((6, 20), (traffic.FrameSeconds, traffic.Frames));
        Assert.Equal(
            [TrafficFrames.Empty, 25, 14, 17, 20],
            Enumerable.Range(2, 5).Select(frame => traffic.Speed[3 * frame + 1]));
        Assert.Equal([10, 15], new[] { traffic.Fill[3 * 3 + 1], traffic.Fill[3 * 5 + 1] });
        Assert.Equal([0, 4, 8, 8], traffic.Departed[..4]);
        Assert.Equal([0, 1, 2], traffic.Arrived[4..7]);
        Assert.Empty(traffic.Waiting);
    }

    [Fact]
    public void Vehicles_that_cannot_enter_wait_at_their_place()
    {
        var result = Simulator.Run(Corner().ToBuilder().Demand("7.in", "harbour.out", 6, 0, 1).Build());

        // Ten stand in the source at step 1 and four leave; four more join at step 2, and again four leave.
        Assert.Equal([0, 6, 6, 2, 0], TrafficFrames.Of(result, new MapLayout(result.Scenario)).Waiting[0][..5]);
    }

    [Fact]
    public void Every_road_cell_of_a_random_network_is_drawn_once_and_on_the_map()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var scenario = RandomScenarios.Create(seed);

            var map = new MapLayout(scenario).Draw(_ => true);

            Assert.True(map.Schematic);
            Assert.Equal(
                scenario.Cells.Where(cell => cell.Kind == CellKind.Road).Select(cell => cell.Id).Order(),
                map.Segments.SelectMany(segment => segment.Cells).Order());
            Assert.All(map.Segments.SelectMany(segment => segment.Points.Chunk(2)), point =>
                Assert.True(point[0] >= 0 && point[0] <= map.Width && point[1] >= 0 && point[1] <= map.Height));
        }
    }

    [Fact]
    public void A_long_road_is_drawn_in_fewer_segments_than_it_has_cells()
    {
        var scenario = new ScenarioBuilder("long", 6, 200).Source("in").Road("road", 1, 4, cells: 30_000).Sink("out")
            .Connect("in", "road", "out").Demand("in", "out", 1, 0, 1).Build();

        var layout = new MapLayout(scenario);

        Assert.InRange(layout.Segments.Count, 2_000, 4_000);
        Assert.Equal(30_000, layout.Segments.Sum(segment => segment.Cells.Length));
    }

    [Theory]
    [InlineData("M.in", "Zone M")]
    [InlineData("1204.out", "Zone 1204")]
    [InlineData("main_station.in", "Main station")]
    [InlineData("St. Anne", "St. Anne")]
    [InlineData("in", "Start")]
    [InlineData(".in", ".in")]
    public void Places_have_names_for_people(string cell, string name) => Assert.Equal(name, PlaceNames.Of(cell));

    [Fact]
    public void Bids_are_summed_up_by_via_with_interpolated_quartiles()
    {
        var spreads = BidSpread.ByVia(
            [("b", 9m, false), ("a", 4m, true), ("a", 1m, false), ("a", 2m, false), ("a", 3m, true)]);

        Assert.Equal(
            [
                new BidSpread("a", new(4, 1, 1.75, 2.5, 3.25, 4, 2.5), new(2, 3, 3.25, 3.5, 3.75, 4, 3.5)),
                new BidSpread("b", new(1, 9, 9, 9, 9, 9, 9), null),
            ],
            spreads);
    }
}
