namespace Dta.Tests.Regional;

public class AutomaticRegionTests
{
    [Fact]
    public void A_long_road_is_cut_into_equal_stretches()
    {
        var road = new ScenarioBuilder("road", 6, 5).Source("in").Road("road", 1, 4, 38).Sink("out")
            .Connect("in", "road", "out").Demand("in", "out", 1, 0, 1).Build().WithRegions(10);
        Assert.All(road.Cells.Select(cell => cell.Region).Chunk(10), stretch => Assert.Single(stretch.Distinct()));
        Assert.Equal(4, road.Cells.DistinctBy(cell => cell.Region).Count());
    }

    [Theory]
    [InlineData("springfield-40-heavy")]
    [InlineData("nguyen-dupuis")]
    [InlineData("grid-100")]
    public void Regions_are_of_similar_size_and_compact(string name)
    {
        var scenario = Renamed(Scenario.BuiltIn(name), _ => null).WithRegions();
        var regionOf = scenario.Cells.ToDictionary(cell => cell.Id, cell => cell.Region!);
        Assert.All(regionOf.Values.CountBy(region => region), region => Assert.InRange(region.Value, 20, 48));

        // Regions drawn by chance would cut nearly every connector.
        var cut = scenario.Connectors.Count(link => regionOf[link.From] != regionOf[link.To]);
        Assert.InRange(cut, 1, scenario.Connectors.Count / 5);
    }

    [Fact]
    public void Named_regions_stay_and_new_names_do_not_clash_with_them()
    {
        var partly = Renamed(Scenario.BuiltIn("grid-4"), region => region == "c1r1" ? "auto-1" : null);
        var whole = partly.WithRegions();
        Assert.Equal(
            partly.Cells.Select(cell => cell.Region is not null), whole.Cells.Select(cell => cell.Region == "auto-1"));
        Assert.Equal(
            ["auto-1", "auto-2", "auto-3", "auto-4"], whole.Cells.Select(cell => cell.Region).Distinct().Order());
    }

    [Fact]
    public void A_result_carries_the_regions_that_it_used()
    {
        var scenario = Scenario.BuiltIn("two-routes");
        var result =
            Optimizer.Solve(scenario, new SolveOptions { Method = SolveMethod.Gradient, RegionSize = 6, Rounds = 2 });
        Assert.Equal(scenario.WithRegions(6).Cells, result.Scenario.Cells);
        Assert.Equal(["auto-1", "auto-2", "auto-3"], result.Summary.Disagreement!.Keys);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(int.MaxValue)]
    public void Every_cell_gets_a_region_even_where_the_network_falls_apart(int size)
    {
        foreach (var scenario in Enumerable.Range(0, 20).Select(RandomScenarios.Create))
        {
            var cut = scenario.ToBuilder().Road("island", 1, 2, 3).Build().WithRegions(size);
            Assert.All(cut.Cells.CountBy(cell => cell.Region!), region => Assert.InRange(region.Value, 1, 2L * size));
        }
    }

    [Fact]
    public void A_size_below_one_is_refused() =>
        Assert.Equal(
            "size", Assert.Throws<InputException>(() => Scenario.BuiltIn("corridor").WithRegions(0)).Faults[0].Place);

    private static Scenario Renamed(Scenario scenario, Func<string?, string?> rename) =>
        new ScenarioBuilder(scenario.Name, scenario.StepSeconds, scenario.Steps)
            .Add(scenario.Cells.Select(cell => cell with { Region = rename(cell.Region) }))
            .Add(scenario.Connectors).Add(scenario.Demand).Build();
}
