using System.Text.Json.Nodes;
using Dta.Tests;

namespace Dta.Cli.Tests;

public sealed class CheckCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    /// <summary>One road of two minutes from zone 1 to zone 2, and trips that can and cannot use it.</summary>
    public CheckCommandTests()
    {
        scratch.Write("my town/town_net.tntp", "<NUMBER OF ZONES> 2\n1 2 1800 2 2 0.15 4 0 0 1 ;");
        scratch.Write("my town/town_trips.tntp", "Origin 1\n1 : 5; 2 : 600;\nOrigin 2\n1 : 30;");
    }

    private string Town => scratch["my town"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Json_accounts_for_every_trip()
    {
        var check = Json(Town, "--step-seconds", "30", "--time-unit", "min", "--demand-scale", "0.5");
        double[] figures =
        [
            .. ((string[])["cells", "connectors", "odPairs", "trips", "intrazonalTrips", "unreachableTrips"])
                .Select(name => (double)check[name]!),
        ];
        Assert.Equal([8, 5, 1, 300, 2.5, 15], figures);
        Assert.Contains(check["warnings"]!.AsArray(), warning => $"{warning}".Contains("2 to 1 (15)"));
        Assert.Equal("2", (string?)check["unreachablePairs"]![0]!["origin"]);
    }

    [Fact]
    public void With_no_options_it_says_what_it_assumed_and_what_to_type()
    {
        var outcome = Tool.Run("check", Town);
        Assert.Equal((0, ""), (outcome.Status, outcome.Error));
        Assert.All(
            ["2 nodes, 1 links", "read as minutes", "The step is 60 s", "a solve needs about", "dta solve "],
            text => Assert.Contains(text, outcome.Out));
        Assert.EndsWith(
            $"{ScenarioArgument.ForShell(Town)} --time-unit 36s --out results/optimum",
            (string?)Json(Town, "--time-unit", "36s")["nextCommand"]);
    }

    [Fact]
    public void A_market_lists_its_offers()
    {
        var offer = Assert.Single(Json("two-routes")["offers"]!.AsArray())!;
        Assert.Equal(("in", "out", "short"), ($"{offer["origin"]}", $"{offer["destination"]}", $"{offer["via"]}"));
        Assert.Contains("in to out via short", Tool.Run("check", "two-routes").Out);
    }

    [Fact]
    public void A_scenario_file_is_warned_of_a_short_horizon_and_a_market_that_cannot_run()
    {
        new ScenarioBuilder("short", 10, 4).Source("in").Road("road", 1, 4, cells: 3).Sink("out")
            .Connect("in", "road", "out").Demand("in", "out", 1, 0, 2)
            .Market(new MarketSetup(10, null, [new Bottleneck("all", ["road.1"], 1)])).Build().Save(scratch["s.json"]);
        var warnings = $"{Json(scratch["s.json"])["warnings"]}";
        Assert.Contains("Raise steps to at least 6", warnings);
        Assert.Contains("The market cannot run", warnings);
    }

    [Fact]
    public void A_warning_that_an_edit_mends_does_not_stay_in_a_saved_file()
    {
        new ScenarioBuilder("short", 10, 4).Source("in").Road("road", 1, 4, cells: 3).Sink("out")
            .Connect("in", "road", "out").Demand("in", "out", 1, 0, 2).Build().Save(scratch["short.json"]);
        Assert.Contains("Raise steps", Tool.Run("simulate", scratch["short.json"], "--out", scratch["r"]).Error);

        var longer = File.ReadAllText(scratch["r/scenario.json"]).Replace("\"steps\": 4", "\"steps\": 9");

        Assert.Empty(Json(scratch.Write("longer.json", longer))["warnings"]!.AsArray());
    }

    [Fact]
    public void An_imported_file_runs_like_its_folder()
    {
        Assert.Equal(0, Tool.Run("import", Town, "--step-seconds", "60", "--out", scratch["town.json"]).Status);
        var fromFolder = Tool.Run("simulate", Town, "--step-seconds", "60", "--out", scratch["a"]);
        Assert.Contains("Warning: 30 trips", fromFolder.Error);
        Assert.Equal(0, Tool.Run("simulate", scratch["town.json"], "--out", scratch["b"]).Status);
        Assert.Equal(File.ReadAllText(scratch["a/flows.csv"]), File.ReadAllText(scratch["b/flows.csv"]));

        // 600 trips spend a minute in the source and two on the road.
        var summary = JsonNode.Parse(File.ReadAllText(scratch["a/summary.json"]))!;
        Assert.Equal(30, (double)summary["totalTravelTimeHours"]!, 9);
    }

    [Fact]
    public void A_network_with_no_demand_is_checked_but_not_run()
    {
        File.Delete(scratch["my town/town_trips.tntp"]);
        Assert.Contains("--demand FILE", (string?)Json(Town)["nextCommand"]);
        var run = Tool.Run("simulate", Town, "--out", scratch["a"]);
        Assert.Equal(2, run.Status);
        Assert.Contains("no demand table", run.Error);
    }

    [Fact]
    public void Bad_usage_is_refused_with_its_cause()
    {
        void Refused(string cause, params string[] arguments)
        {
            var outcome = Tool.Run(arguments);
            Assert.Equal((2, ""), (outcome.Status, outcome.Out));
            Assert.Contains(cause, outcome.Error);
        }

        Refused("--time-unit: It is 'furlongs'", "check", Town, "--time-unit", "furlongs");
        Refused("--step-seconds: It is '1,5'", "check", Town, "--step-seconds", "1,5");
        Refused("is a finished scenario", "check", "two-routes", "--demand-scale", "2");
        Refused("no such file, folder or built-in", "check", scratch["absent"]);
        Refused("holds no network", "check", scratch.Path);
        Refused("so that it is not lost", "import", Town, "--out", scratch["my town/town_net.tntp"]);
    }

    private static JsonNode Json(params string[] arguments)
    {
        var outcome = Tool.Run(["check", "--json", .. arguments]);
        Assert.True(outcome.Status == 0, outcome.Error);
        return JsonNode.Parse(outcome.Out)!;
    }
}
