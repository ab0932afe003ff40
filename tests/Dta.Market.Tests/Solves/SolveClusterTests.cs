using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Dta.Market.Tests;

[Collection(TwoNodes.Name)]
public sealed class SolveClusterTests(TwoNodes fixture, ITestOutputHelper output)
{
    [Theory]
    [InlineData("dantzig-wolfe")]
    [InlineData("gradient")]
    [InlineData("rolling")]
    public async Task Agents_on_two_silos_give_the_result_of_threads(string method)
    {
        var manager = await (await fixture.ReadyAsync()).First.ManagerAsync();
        var (request, options) = Case(method, isLong: false);

        var id = await manager.StartSolveAsync(request);

        await manager.AssertSameResultAsync(id, Optimizer.Solve(Scenario.BuiltIn("grid-4"), options));
        var progress = await manager.SolveProgressAsync(id);
        Assert.Equal(2, NodesOf(progress).Count());
        Assert.True((long)progress["bytesPerIteration"]! > 0);
        Assert.Equal(method == "gradient", progress["regions"]!.AsArray().Count > 1);
    }

    [Fact]
    public async Task Groups_of_destinations_on_two_silos_give_the_result_of_threads()
    {
        const string Name = "springfield-20-medium";
        var manager = await (await fixture.ReadyAsync()).First.ManagerAsync();

        var id = await manager.StartSolveAsync(new { scenario = Name, gap = 0.02 });

        await manager.AssertSameResultAsync(id, Optimizer.Solve(Scenario.BuiltIn(Name), new() { Gap = 0.02 }));
        Assert.Equal(2, NodesOf(await manager.SolveProgressAsync(id)).Count());
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("lp")]
    [InlineData("equilibrium")]
    public async Task A_job_grain_on_either_silo_gives_the_result_of_threads(string method)
    {
        var manager = await (await fixture.ReadyAsync()).First.ManagerAsync();
        var scenario = Scenario.BuiltIn("two-routes");
        var expected = method == "equilibrium"
            ? Equilibrium.Solve(scenario).Traffic
            : Optimizer.Solve(scenario, new() { Method = method == "lp" ? SolveMethod.Lp : SolveMethod.Auto });

        // Each job goes to a node at random.
        HashSet<string> nodes = [];
        for (var job = 0; job < 30 && nodes.Count < 2; job++)
        {
            var id = await manager.StartSolveAsync(new { scenario = "two-routes", method });
            await manager.AssertSameResultAsync(id, expected);
            nodes.UnionWith(NodesOf(await manager.SolveProgressAsync(id)));
        }

        Assert.Equal(2, nodes.Count);
    }

    [Fact]
    public async Task A_genetic_search_shared_by_two_silos_allocates_as_the_command_line_does()
    {
        var cluster = await fixture.ReadyAsync();
        var manager = await cluster.First.ManagerAsync();
        int[] Searches() => [.. cluster.Nodes.Select(node => node.Output.Split("Evaluating candidates").Length)];
        var (round, before) = (await manager.OpenRoundAsync(), Searches());
        (await manager.InsistAsync("PUT", $"rounds/{round}/simulated-travelers", new { count = 150 })).Expect(200);

        await manager.AllocateAsync(round, new { method = "genetic", population = 96, generations = 30 });

        await manager.AssertReproducibleAsync(round);
        Assert.All(Searches().Zip(before), node => Assert.True(node.First > node.Second));
    }

    [Theory]
    [InlineData("dantzig-wolfe", true)]
    [InlineData("gradient", false)]
    [InlineData("auto", true)]
    public async Task When_a_node_dies_the_solve_resumes_and_ends_with_the_same_result(
        string method, bool killsTheJobsNode)
    {
        var cluster = await fixture.ReadyAsync();
        var (manager, (request, options)) = (await cluster.First.ManagerAsync(), Case(method, isLong: true));
        await using var database = new PostgresDatabase(cluster.Backends.Postgres);
        var id = await manager.StartSolveAsync(request);
        await Wait.UntilAsync(
            async () => await new FileStore(database).FindAsync(id, FileStore.Checkpoint) is not null);
        var holder = Assert.Single(cluster.Nodes, node => node.Output.Contains($"Solving {id}"));
        var victim = killsTheJobsNode ? holder : cluster.Other(holder);

        await victim.KillAsync();
        var (survivor, watch) = (cluster.Other(victim), Stopwatch.StartNew());

        await manager.At(survivor).EndedAsync(id);
        output.WriteLine($"The solve was done {watch.Elapsed.TotalSeconds:F1} s after the kill.");
        Assert.Contains($"Solving {id} by {method} from a checkpoint", survivor.Output);
        await manager.At(survivor).AssertSameResultAsync(id, Optimizer.Solve(Scenario.BuiltIn("grid-4"), options));
    }

    private static IEnumerable<string> NodesOf(JsonNode progress) =>
        progress["nodes"]!.AsArray().Where(node => (long)node!["tasks"]! > 0).Select(node => (string)node!["node"]!);

    private static (object Request, SolveOptions Options) Case(string method, bool isLong)
    {
        const string Name = "grid-4";
        var (iterations, rounds) = isLong ? (60, 800) : (10, 64);
        return method switch
        {
            "dantzig-wolfe" => (
                new { scenario = Name, method, gap = 0, iterations },
                new() { Method = SolveMethod.DantzigWolfe, Gap = 0, Iterations = iterations }),
            "auto" => (new { scenario = Name, method, gap = 2e-5 }, new() { Gap = 2e-5 }),
            "gradient" => (
                new { scenario = Name, method, gap = 0, rounds, tolerance = 1e-9 },
                new() { Method = SolveMethod.Gradient, Gap = 0, Rounds = rounds, Tolerance = 1e-9 }),
            _ => (new { scenario = Name, method, fifo = true }, new() { Method = SolveMethod.Rolling, Fifo = true }),
        };
    }
}
