namespace Dta.Tests;

public sealed class ResultFolderTests : IDisposable
{
    private static readonly RunResult Solved = Optimizer.Solve(Scenario.BuiltIn("two-routes"));
    private static readonly RunResult Simulated = Simulator.Run(Scenario.BuiltIn("corridor"));
    private readonly ScratchFolder scratch = new();

    private string Folder => scratch["result"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_new_result_leaves_nothing_of_the_old_and_keeps_other_files(bool withNotes)
    {
        Solved.Save(Folder);
        if (withNotes)
        {
            scratch.Write("result/notes.txt", "mine");
        }

        Simulated.Save(Folder);

        Assert.False(File.Exists(scratch["result/prices.csv"]));
        Assert.Equal(withNotes, File.Exists(scratch["result/notes.txt"]));
        Assert.Equal(0.183333, Verifier.Check(Folder).TotalTravelTimeHours, 1e-6);
        Assert.Equal([Folder], Directory.GetDirectories(scratch.Path, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void A_failed_write_leaves_the_earlier_result_whole()
    {
        Solved.Save(Folder);
        var before = Directory.GetFiles(Folder).ToDictionary(path => path, File.ReadAllText);
        var failing = Simulated.With(Simulated.Summary, ("extra.csv", _ => throw new IOException("The disk is full.")));

        Assert.Contains("disk is full", Assert.Throws<InputException>(() => failing.Save(Folder)).Message);

        Assert.Equal(before, Directory.GetFiles(scratch.Path, "*", SearchOption.AllDirectories)
            .ToDictionary(path => path, File.ReadAllText));
    }

    [Fact]
    public void A_users_own_file_is_never_overwritten()
    {
        var mine = scratch.Write("result/roads.csv", "mine");

        Assert.Contains("roads.csv", Assert.Throws<InputException>(() => Simulated.Save(Folder)).Message);

        Assert.Equal([mine], Directory.GetFileSystemEntries(Folder));
        Assert.Equal("mine", File.ReadAllText(mine));
    }

    [Fact]
    public void Guidance_reads_back_to_the_routing_only_total()
    {
        Solved.Save(Folder);

        var guided = Simulator.Run(
            Solved.Scenario,
            new SimulationOptions { Guidance = Guidance.Load(Solved.Scenario, scratch["result/guidance.csv"]) });

        Assert.Equal(Solved.Summary.RoutingOnly!.TotalTravelTimeHours, guided.Summary.TotalTravelTimeHours, 1e-9);
    }

    [Theory]
    [InlineData("flows.csv", "\n1,in,a,out,4\n", "\n1,in,a,out,5\n", "more vehicles for out than it holds")]
    [InlineData("flows.csv", "\n2,a,neck,out,2\n", "\n2,a,neck,out,3\n",
        "neck receives 3 vehicles, over its limit of 2")]
    [InlineData("flows.csv", "\n2,a,neck,out,2\n", "\n2,a,neck,out,2.0001\n", "neck receives 2.0001")]
    [InlineData("flows.csv", "\n2,a,neck,out,2\n", "\n2,a,neck,out,3\n2,a,neck,out,-1\n", "is negative")]
    [InlineData("flows.csv", "\n2,a,neck,out,2\n", "\n2,a,out,out,2\n", "follows no connector")]
    [InlineData("flows.csv", "\n12,neck,out,out,2\n", "\n", "completedTrips")]
    [InlineData("summary.json", "\"totalTravelTimeHours\": 0.18", "\"totalTravelTimeHours\": 0.17",
        "totalTravelTimeHours")]
    [InlineData("scenario.json", "\"maxFlow\":4,\"maxVehicles\":12", "\"maxFlow\":4,\"maxVehicles\":6", "a receives")]
    [InlineData("scenario.json", "\"maxFlow\":4,", "\"signal\":{\"cycle\":2,\"green\":[[0,1]]},\"maxFlow\":4,",
        "over its limit of 0")]
    public void Verifying_finds_a_changed_file(string file, string good, string bad, string finding)
    {
        Simulated.Save(Folder);
        scratch.Write($"result/{file}", File.ReadAllText(scratch[$"result/{file}"]).Replace(good, bad));

        Assert.Contains(Verifier.Check(Folder).Faults, fault => fault.Contains(finding));
    }

    [Fact]
    public void Verifying_finds_a_bound_that_the_prices_do_not_prove()
    {
        Solved.Save(Folder);
        scratch.Write("result/prices.csv", "step,cell,limit,price_steps\n1,fork,inflow,-1\n");

        var found = Verifier.Check(Folder);

        // Without prices, 200 trips take the short route's 7 steps.
        Assert.Equal(200 * 7 / 600.0, found.LowerBoundHours!.Value, 1e-9);
        Assert.Contains(found.Faults, fault => fault.Contains("lowerBoundHours"));
        Assert.Contains(found.Faults, fault => fault.Contains("summary.json, gap"));
        Assert.Contains(found.Faults, fault => fault.Contains("The price is negative"));
    }

    [Fact]
    public void Flows_may_be_in_any_order()
    {
        Solved.Save(Folder);
        var lines = File.ReadAllLines(scratch["result/flows.csv"]);
        File.WriteAllLines(scratch["result/flows.csv"], lines.Take(1).Concat(lines.Skip(1).Reverse()));

        Assert.Empty(Verifier.Check(Folder).Faults);
    }
}
