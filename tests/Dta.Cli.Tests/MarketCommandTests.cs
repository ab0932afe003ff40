using System.Text.Json.Nodes;
using Dta.Tests;

namespace Dta.Cli.Tests;

public sealed class MarketCommandTests : IDisposable
{
    private const string Header = "traveler,origin,destination,departure_step,via,amount\n";

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void An_equilibrium_can_be_verified_and_run_again_on_its_own_routes()
    {
        var first = Tool.Run("equilibrium", "grid-4", "--out", scratch["first"]);
        Assert.Equal(0, first.Status);
        Assert.Contains("It stopped on reaching the target of 0.1%", first.Out);
        Assert.InRange((double)Summary("first")["relativeGap"]!, 0, 0.001);
        Assert.Equal(0, Tool.Run("verify", scratch["first"]).Status);
        Assert.Equal(
            0,
            Tool.Run("equilibrium", "grid-4", "--routes", scratch["first/route_cells.csv"], "--out", scratch["again"])
                .Status);
        Assert.Equal(8.7, (double)Summary("again")["totalTravelTimeHours"]!, 0.1);
    }

    [Fact]
    public void An_equilibrium_that_a_limit_stops_is_written_and_exits_with_3()
    {
        Assert.Equal(3, Tool.Run("equilibrium", "grid-4", "--iterations", "1", "--out", scratch["out"]).Status);
        Assert.Equal("iteration-limit", (string?)Summary("out")["status"]);
    }

    [Fact]
    public void An_allocation_writes_a_row_for_each_traveler()
    {
        var bids = scratch.Write("bids.csv", $"{Header}=ann,in,out,0,short,2.75\nbob,in,out,39,short,1.1\n");
        var run = Tool.Run(
            "allocate",
            "two-routes",
            "--bids",
            bids,
            "--method",
            "highest-bid",
            "--unsold",
            "closed",
            "--out",
            scratch["out"]);
        Assert.Equal(0, run.Status);
        Assert.Contains("The market makes traffic", run.Out);
        Assert.Equal(
            ["traveler,won,via,charge", "'=ann,true,short,2.75", "bob,true,short,1.10"],
            File.ReadLines(scratch["out/allocation.csv"]).Select(line => string.Join(',', line.Split(',')[..4])));
        Assert.Equal("short,3,30,40,25,1,0,1.10,", File.ReadAllLines(scratch["out/permits.csv"])[4]);
        var summary = Summary("out");
        Assert.Equal(
            (3.85m, 2, "highest-bid"),
            ((decimal)summary["revenue"]!, (int)summary["winners"]!, (string?)summary["method"]));
        Assert.Equal(4.3, (double)summary["comparison"]!["noMarketHours"]!, 0.1);
        Assert.InRange((double)summary["comparison"]!["optimumBoundHours"]!, 3.47, 3.498334);
        Assert.Equal(0, Tool.Run("verify", scratch["out"]).Status);
    }

    [Fact]
    public void Faulty_bids_are_all_listed_and_nothing_is_written()
    {
        var bids = scratch.Write("bids.csv", $"{Header}a,in,out,500,short,1\nb,in,out,0,short,1\nc,in,out,0,long,1\n");
        var run = Tool.Run("allocate", "two-routes", "--bids", bids, "--out", scratch["out"]);
        Assert.Equal(2, run.Status);
        Assert.Contains("bids.csv, row 2, departure_step", run.Error);
        Assert.Contains("bids.csv, row 4, via", run.Error);
        Assert.False(Directory.Exists(scratch["out"]));
    }

    [Fact]
    public void A_network_without_a_market_gets_one_with_simulated_bids_and_a_sweep()
    {
        Assert.Equal(0, Tool.Run("propose", "grid-4", "--count", "1", "--out", scratch["market.json"]).Status);
        Assert.Equal(0, Tool.Run("bids", scratch["market.json"], "--count", "40", "--out", scratch["bids.csv"]).Status);
        string[] sweep =
        [
            "sweep",
            scratch["market.json"],
            "--bids",
            scratch["bids.csv"],
            "--generations",
            "6",
            "--out",
            scratch["sweep.csv"],
        ];
        Assert.Equal(2, Tool.Run([.. sweep, "--values", "0,1.5"]).Status);
        Assert.Equal(0, Tool.Run([.. sweep, "--values", "0,1"]).Status);
        var last = File.ReadLines(scratch["sweep.csv"]).Skip(1).Select(line => line.Split(','))
            .GroupBy(row => row[1], row => row[5..7])
            .ToDictionary(
                rows => rows.Key, rows => Array.ConvertAll(rows.Last(), text => (double)JsonNode.Parse(text)!));
        Assert.True(last["0"][0] < last["1"][0], "Weight on time alone should give less travel time.");
        Assert.True(last["0"][1] < last["1"][1], "Weight on revenue alone should give more revenue.");
    }

    [Theory]
    [InlineData("", "sweep", "--values", "1", "--generations", "1", "--seed", "2")]
    [InlineData("--time-weight", "sweep", "--values", "1", "--generations", "1", "--time-weight", "2")]
    [InlineData("--seed", "sweep", "--vary", "seed", "--values", "1", "--generations", "1", "--seed", "2")]
    [InlineData("--population --vary", "sweep", "--values", "1", "--method", "highest-bid", "--population", "9")]
    [InlineData("--mutation", "allocate", "--no-comparison", "--method", "highest-bid", "--mutation", "0.1")]
    public void Flags_without_effect_are_warned_of(string idle, params string[] arguments)
    {
        var bids = scratch.Write(
            "bids.csv", "traveler,origin,destination,departure_step,via,amount\na,in,out,0,short,1");

        var run = Tool.Run([.. arguments, "two-routes", "--bids", bids, "--out", scratch["out"]]);

        Assert.Equal(0, run.Status);
        var warnings = run.Error.Split('\n').Where(line => line.Contains("has no effect", StringComparison.Ordinal));
        Assert.Equal(idle, string.Join(' ', warnings.Select(line => line.Split(' ')[1])));
    }

    private JsonNode Summary(string folder) => JsonNode.Parse(File.ReadAllText(scratch[$"{folder}/summary.json"]))!;
}
