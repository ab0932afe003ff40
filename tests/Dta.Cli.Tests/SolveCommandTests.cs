using System.Text.Json.Nodes;
using Dta.Tests;

namespace Dta.Cli.Tests;

public sealed class SolveCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    private JsonNode Summary() => JsonNode.Parse(File.ReadAllText(scratch["r/summary.json"]))!;

    [Fact]
    public void Solving_writes_a_folder_that_verifies()
    {
        var solved = Tool.Run("solve", "two-routes", "--out", scratch["r"]);

        Assert.Equal(0, solved.Status);
        Assert.Contains("proven within", solved.Out);
        Assert.Matches("bound .* h  best plan .* h  gap .*%  .* s", solved.Error);
        Assert.Equal(("auto", "gap-reached"), ((string?)Summary()["method"], (string?)Summary()["status"]));
        Assert.Equal(3.498333, (double)Summary()["routingOnly"]!["totalTravelTimeHours"]!, 0.02);
        Assert.Equal(0, Tool.Run("verify", scratch["r"]).Status);

        File.AppendAllText(scratch["r/flows.csv"], "119,in,fork,out,1\n");
        Assert.Equal(1, Tool.Run("verify", scratch["r"]).Status);
    }

    [Theory]
    [InlineData("time-limit")]
    [InlineData("cancelled")]
    public void A_stopped_run_writes_its_best_result_and_exits_with_3(string status)
    {
        string[] limit = status == "time-limit" ? ["--time-limit", "0.000001"] : [];

        var stopped = Tool.Run(
            new CancellationToken(status == "cancelled"), ["solve", "grid-4", "--out", scratch["r"], .. limit]);

        Assert.Equal((3, status), (stopped.Status, (string?)Summary()["status"]));
        Assert.Equal(0, Tool.Run("verify", scratch["r"]).Status);
    }

    [Theory]
    [InlineData("20", 1.5, 18.5)]
    [InlineData("1", 1.5, 0.001)]
    [InlineData("-1", 1.5, -1)]
    public void Reading_the_scenario_counts_against_the_time_limit(string given, double spent, double left)
    {
        var command = new System.CommandLine.Command("solve");
        var limits = new LimitFlags(command);

        var options = limits.Apply(command.Parse(["--time-limit", given]), new SolveOptions(), spent);

        Assert.Equal(TimeSpan.FromSeconds(left), options.TimeLimit);
    }

    [Fact]
    public void A_summary_only_result_skips_the_large_files()
    {
        Tool.Run("solve", "corridor", "--out", scratch["r"], "--summary-only");

        Assert.False(File.Exists(scratch["r/flows.csv"]));
        var verified = Tool.Run("verify", scratch["r"]);
        Assert.Equal(2, verified.Status);
        Assert.Contains("--summary-only", verified.Error);
    }

    [Theory]
    [InlineData("corridor --method simplex", "dantzig-wolfe")]
    [InlineData("corridor --gap 0,01", "decimal point")]
    [InlineData("corridor --gap 5", "--gap")]
    [InlineData("corridor --threads 0", "--threads")]
    [InlineData("corridor --time-limit -1", "--time-limit")]
    [InlineData("corridor --gaps 0.1", "--gaps")]
    [InlineData("no-such-scenario", "no-such-scenario")]
    public void Bad_usage_exits_with_2_and_writes_nothing(string arguments, string words)
    {
        var refused = Tool.Run(["solve", .. arguments.Split(' '), "--out", scratch["r"]]);

        Assert.Equal((2, ""), (refused.Status, refused.Out));
        Assert.Contains(words, refused.Error);
        Assert.DoesNotContain("   at ", refused.Error);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Path));
    }
}
