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

    [GeneratedRegex("</title|</?script|<!--", RegexOptions.IgnoreCase)]
    private static partial Regex Markup();

    [GeneratedRegex("id=\"data\">(.*?)</script>")]
    private static partial Regex Data();
}
