using Dta.Tests;

namespace Dta.Cli.Tests;

public sealed class LinearCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(0, "lp", "--backend", "highs")]
    [InlineData(0, "dantzig-wolfe", "--published-form")]
    [InlineData(3, "dantzig-wolfe", "--iterations", "1")]
    public void A_solve_writes_its_proof_however_it_ends(int status, params string[] method)
    {
        Assert.Equal(
            status, Tool.Run(["solve", "two-routes", "--out", scratch["result"], "--method", .. method]).Status);
        Assert.True(File.Exists(scratch["result/prices.csv"]));
    }

    [Theory]
    [InlineData("clp, glop, highs, pdlp", "--method", "lp", "--backend", "cplex")]
    [InlineData("or use lp", "--backend", "clp")]
    [InlineData("1 or more", "--method", "dantzig-wolfe", "--iterations", "0")]
    public void A_wrong_flag_gets_a_remedy(string remedy, params string[] flags)
    {
        var outcome = Tool.Run(["solve", "corridor", "--out", scratch["result"], .. flags]);
        Assert.Equal(2, outcome.Status);
        Assert.Contains(remedy, outcome.Error);
    }

    [Fact]
    public void A_stopped_export_leaves_the_earlier_file()
    {
        Assert.Equal(0, Tool.Run("mps", "corridor", "--out", scratch["a.mps"]).Status);
        var earlier = File.ReadAllText(scratch["a.mps"]);
        Assert.EndsWith("ENDATA\n", earlier);
        Assert.Equal(3, Tool.Run(new CancellationToken(true), "mps", "two-routes", "--out", scratch["a.mps"]).Status);
        Assert.Equal(earlier, File.ReadAllText(scratch["a.mps"]));
    }
}
