using System.Diagnostics;
using System.Text.Json.Nodes;
using Dta.Tests;

namespace Dta.Cli.Tests;

public sealed class ClearingCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_solver_that_is_missing_on_several_threads_is_named_once_with_what_to_install()
    {
        // The native solvers are in a folder below the program.
        foreach (var file in Directory.GetFiles(Path.GetDirectoryName(Repository.Built("src/Dta.Cli", "dta"))!))
        {
            File.Copy(file, scratch[Path.GetFileName(file)]);
        }

        string[] propose = ["propose", "two-routes", "--per-window", "--threads", "2", "--out", scratch["market.json"]];
        using var program = Process.Start(
            new ProcessStartInfo("dotnet", [scratch["dta.dll"], .. propose]) { RedirectStandardError = true })!;
        var lastLine = program.StandardError.ReadToEnd().Trim().Split('\n')[^1];
        program.WaitForExit();

        Assert.Matches("^The solver HiGHS cannot be loaded.*install the program again", lastLine);
        Assert.Equal(1, program.ExitCode);
    }

    [Fact]
    public void A_proposed_market_with_simulated_bids_beats_no_market_and_its_flows_can_be_verified()
    {
        var summary = ProposeAndClear("two-routes", out var proposal, "--flexible-minutes", "0.5");
        Assert.Contains("is forecast to save", proposal);
        Assert.False((bool)summary["waived"]!);

        // The optimum takes 3.498 h, and the equilibrium about 4.3 h.
        Assert.InRange((double)summary["totalTravelTimeHours"]!, 3.4, 4);
        Assert.Equal(0, (double)summary["shiftedHours"]!);
        Assert.Contains(",granted_step", File.ReadLines(scratch["out/allocation.csv"]).First());
        Assert.EndsWith(",price", File.ReadLines(scratch["out/permits.csv"]).First());
        Assert.Equal(0, Tool.Run("verify", scratch["out"]).Status);

        var refused = Tool.Run(
            "allocate", scratch["market.json"], "--bids", scratch["bids.csv"], "--out", scratch["auto"]);
        Assert.Equal(2, refused.Status);
        Assert.Contains("The bid is flexible", refused.Error);
        Assert.False(Directory.Exists(scratch["auto"]));
    }

    [Fact]
    public void Where_no_market_helps_it_says_so_and_prices_nothing()
    {
        var summary = ProposeAndClear("corridor", out var proposal);
        Assert.Contains("No market helps", proposal);
        Assert.Equal(
            (0.183333, 0), (Math.Round((double)summary["totalTravelTimeHours"]!, 6), (int)summary["bidders"]!));
    }

    [Theory]
    [InlineData("on", true)]
    [InlineData("off", false)]
    public void The_guard_can_be_set_for_any_method_and_departures_can_be_clock_times(string guard, bool waived)
    {
        var bids = scratch.Write(
            "bids.csv", "traveler,origin,destination,departure_time,via,amount\nann,IN,out,7:01,short,2\n");
        var run = Tool.Run(
            "allocate", "two-routes", "--bids", bids, "--start-time", "07:00", "--method", "highest-bid", "--unsold",
            "closed", "--guard", guard, "--out", scratch["out"]);
        Assert.Equal((0, waived), (run.Status, run.Out.Contains("The round is waived", StringComparison.Ordinal)));
        Assert.StartsWith(
            waived ? "ann,false,,0.00,in,out,10," : "ann,true,short,2.00,in,out,10,",
            File.ReadLines(scratch["out/allocation.csv"]).Last());
    }

    private JsonNode ProposeAndClear(string scenario, out string proposal, params string[] bidFlags)
    {
        var (market, bids) = (scratch["market.json"], scratch["bids.csv"]);
        proposal = Tool.Run("propose", scenario, "--per-window", "--out", market).Out;
        Assert.Equal(0, Tool.Run(["bids", market, "--values", "time", .. bidFlags, "--out", bids]).Status);
        Assert.Equal(
            0, Tool.Run("allocate", market, "--bids", bids, "--method", "clearing", "--out", scratch["out"]).Status);
        return JsonNode.Parse(File.ReadAllText(scratch["out/summary.json"]))!;
    }
}
