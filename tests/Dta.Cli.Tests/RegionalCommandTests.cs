using System.Globalization;
using System.Text.Json.Nodes;
using Dta.Tests;

namespace Dta.Cli.Tests;

public sealed class RegionalCommandTests : IDisposable
{
    private const double TwoRoutesOptimum = 3.498333;
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Gradient_reports_disagreement_by_region()
    {
        Assert.Equal(0, Tool.Run(
            "solve", "two-routes", "--method", "gradient", "--region-size", "9", "--out", scratch["a"]).Status);
        Assert.Equal(["auto-1", "auto-2"], Summary("a")["disagreement"]!.AsObject().Select(region => region.Key));
        Assert.EndsWith("disagreement_auto-1,disagreement_auto-2", File.ReadLines(scratch["a/iterations.csv"]).First());
    }

    [Theory]
    [InlineData]
    [InlineData("--fifo")]
    public void The_guidance_of_a_rolling_run_gives_its_total_again(params string[] order)
    {
        Assert.Equal(0, Tool.Run(["solve", "grid-4", "--method", "rolling", "--out", scratch["a"], .. order]).Status);
        Assert.Equal(0, Tool.Run(
            ["simulate", "grid-4", "--guidance", scratch["a/guidance.csv"], "--out", scratch["b"], .. order]).Status);
        Assert.Equal(
            (double)Summary("a")["totalTravelTimeHours"]!, (double)Summary("b")["totalTravelTimeHours"]!, 1e-6);
        Assert.Equal(order.Length > 0 ? true : null, (bool?)Summary("b")["fifo"]);
        Assert.True((double)Summary("a")["slowestStepSeconds"]! > 0);
    }

    [Theory]
    [InlineData(true, "--method", "rolling")]
    [InlineData(true, "--method", "gradient", "--rule", "published")]
    [InlineData(false, "--method", "gradient")]
    public void A_gap_that_cannot_be_proven_is_warned_of(bool warns, params string[] method)
    {
        const string Warning = "--gap cannot end this run";
        var outcome = Tool.Run(["solve", "corridor", "--gap", "0.1", "--out", scratch["a"], .. method]);

        Assert.Equal(0, outcome.Status);
        Assert.Equal(warns, outcome.Error.Contains(Warning, StringComparison.Ordinal));
        Assert.Equal(warns, Summary("a").ToJsonString().Contains(Warning, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("--lookahead: It is 0.", "solve", "--method", "rolling", "--lookahead", "0")]
    [InlineData("marginal-cost, travel-time", "solve", "--method", "rolling", "--penalty", "toll")]
    [InlineData("multipliers, published", "solve", "--method", "gradient", "--rule", "fast")]
    [InlineData("--fifo: It does not apply to auto.", "solve", "--fifo")]
    [InlineData("\"simplex\" is unknown", "compare", "--methods", "lp,simplex")]
    [InlineData("--time-limit", "compare", "--time-limit", "0")]
    public void Bad_options_end_with_status_2_and_write_nothing(string message, params string[] arguments)
    {
        var outcome = Tool.Run([.. arguments, "two-routes", "--out", scratch["a"]]);
        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error);
        Assert.False(Directory.Exists(scratch["a"]));
    }

    [Fact]
    public void A_run_cut_short_by_its_rounds_ends_with_status_3() =>
        Assert.Equal(
            3, Tool.Run("solve", "grid-4", "--method", "gradient", "--rounds", "3", "--out", scratch["a"]).Status);

    [Fact]
    public void Compare_sets_every_method_against_the_best_bound()
    {
        var outcome = Tool.Run("compare", "two-routes", "--out", scratch["a"], "--summary-only");
        Assert.True(outcome.Status == 0, outcome.Out);
        var rows = File.ReadLines(scratch["a/compare.csv"]).Skip(1).Select(line => line.Split(',')).ToList();
        Assert.Equal(
            ["quickest", "auto", "lp", "dantzig-wolfe", "gradient", "rolling", "rolling-fifo"],
            rows.Select(row => row[0]));
        Assert.All(rows, row =>
        {
            double Number(int column) => double.Parse(row[column], CultureInfo.InvariantCulture);
            Assert.Equal((double)Summary($"a/{row[0]}")["totalTravelTimeHours"]!, Number(2), 1e-5);
            Assert.Equal(200, Number(4), 1e-3);
            Assert.Equal(1 - (TwoRoutesOptimum / Number(2)), Number(6), 1e-4);
            Assert.InRange(Number(8), 10, 2000);
            Assert.Contains($"\n{row[0]} ", outcome.Out);
        });

        // On the quickest route all 200 move for 7 steps; the rest of the 12.3333 h is spent standing.
        Assert.Equal(10, double.Parse(rows[0][5], CultureInfo.InvariantCulture), 1e-5);
    }

    [Fact]
    public void Compare_leaves_a_strangers_file_alone()
    {
        var file = scratch.Write("a/compare.csv", "my,own\n");
        Assert.Equal(2, Tool.Run("compare", "corridor", "--out", scratch["a"]).Status);
        Assert.Equal("my,own\n", File.ReadAllText(file));
    }

    private JsonNode Summary(string folder) => JsonNode.Parse(File.ReadAllText(scratch[$"{folder}/summary.json"]))!;
}
