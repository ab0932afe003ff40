using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Dta.Tests.Reports;

public partial class ReportTests
{
    [Fact]
    public void GeoJson_has_each_road_with_its_line_and_totals()
    {
        using var folder = new ScratchFolder();
        Simulator.Run(MapTests.Corner(neckFlow: 1, place: (x, y) => (-118 + x / 1e4, 33 + y / 1e4)))
            .Save(folder["out"]);

        var json = JsonNode.Parse(File.ReadAllText(folder["out/roads.geojson"]))!;

        Assert.Equal(("FeatureCollection", "longitude-latitude"), ((string?)json["type"], (string?)json["positions"]));
        Assert.Equal(
            ["Main", "Neck"], json["features"]!.AsArray().Select(road => (string?)road!["properties"]!["road"]));
        var main = json["features"]![0]!;
        Assert.Equal("[[[-118,33],[-117.96,33]]]", main["geometry"]!["coordinates"]!.ToJsonString());
        // 3 + 6 + 5 + 4 + 3 + 2 + 1 vehicles stand for a step of 6 s before the neck.
        Assert.Equal((8, 0.04, 18), (Number("vehicles"), Number("delay_hours"), Number("delay_seconds_per_vehicle")));
        Assert.Null(main["properties"]!["mean_toll_minutes"]);

        double Number(string name) => (double)main["properties"]![name]!;
    }

    [Fact]
    public void A_small_drawing_does_not_pass_for_longitude_and_latitude()
    {
        using var folder = new ScratchFolder();
        Simulator.Run(MapTests.Corner(place: (x, y) => (x / 100, y / 100))).Save(folder["out"]);

        Assert.Equal("planar", (string?)JsonNode.Parse(File.ReadAllText(folder["out/roads.geojson"]))!["positions"]);
    }

    [Theory]
    [InlineData("</script><script>alert(1)</script>")]
    [InlineData("<!--<script>")]
    [InlineData("</title>\"'&amp; \u2028 Straße")]
    public void A_name_cannot_leave_the_data_of_the_page(string name)
    {
        using var folder = new ScratchFolder();
        var corner = MapTests.Corner(name, neckFlow: 1);
        var scenario = new ScenarioBuilder(name, 6, 20)
            .Add(corner.Cells).Add(corner.Connectors).Add(corner.Demand).Build();
        Simulator.Run(scenario).Save(folder["out"]);

        var page = File.ReadAllText(folder["out/report.html"]);

        Assert.Equal(
            ["</title", "<script", "</script", "<script", "</script"],
            Markup().Matches(page).Select(match => match.Value));
        var data = JsonNode.Parse(Data().Match(page).Groups[1].Value)!;
        Assert.Equal(name, (string?)data["worstRoads"]![0]!["road"]);
    }

    [Theory]
    [InlineData("no roads")]
    [InlineData("no trips")]
    [InlineData("one step")]
    [InlineData("one point")]
    [InlineData("huge coordinates")]
    [InlineData("tiny coordinates")]
    [InlineData("some coordinates")]
    [InlineData("a closed ring")]
    public void An_odd_scenario_does_not_cost_a_run_its_result(string kind)
    {
        var corner = MapTests.Corner();
        var scenario = kind switch
        {
            "no roads" => new ScenarioBuilder(kind, 6, 5).Source("a").Sink("b").Connect("a", "b")
                .Demand("a", "b", 1, 0, 2).Build(),
            "no trips" => Rebuilt(corner.Cells, 20).Demand("7.in", "harbour.out", 0, 0, 1).Build(),
            "one step" => Rebuilt(corner.Cells, 1).Demand("7.in", "harbour.out", 1, 0, 1).Build(),
            "one point" => MapTests.Corner(place: (_, _) => (5, 5)),
            "huge coordinates" => MapTests.Corner(place: (x, y) => ((x - 200) * 8e305, y * 8e305)),
            "tiny coordinates" => MapTests.Corner(place: (x, y) => (x * 1e-320, y * 1e-320)),
            "some coordinates" => Rebuilt(corner.Cells.Select(Unplaced), 20).Add(corner.Demand).Build(),
            _ => corner.ToBuilder().Road("ring", 1, 4, cells: 3).Connect("ring", "ring").Build(),
        };
        using var folder = new ScratchFolder();

        Simulator.Run(scenario).Save(folder["out"]);

        var page = File.ReadAllText(folder["out/report.html"]);
        var map = JsonNode.Parse(Data().Match(page).Groups[1].Value)!["network"]!;
        var points = map["segments"]!.AsArray().SelectMany(segment => segment!["points"]!.AsArray());
        Assert.All(points.Append(map["width"]).Append(map["height"]), value => Assert.InRange((int)value!, 0, 20_000));
        Assert.Equal(2, map["places"]!.AsArray().Count);

        static Cell Unplaced(Cell cell) => cell.Id == "m1" ? cell : cell with { X = null, Y = null };
        ScenarioBuilder Rebuilt(IEnumerable<Cell> cells, int steps) =>
            new ScenarioBuilder(kind, 6, steps).Add(cells).Add(corner.Connectors);
    }

    [GeneratedRegex("</title|</?script|<!--", RegexOptions.IgnoreCase)]
    private static partial Regex Markup();

    [GeneratedRegex("id=\"data\">(.*?)</script>")]
    private static partial Regex Data();
}
