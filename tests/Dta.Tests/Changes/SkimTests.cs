using static Dta.Tests.Changes.Roads;

namespace Dta.Tests.Changes;

public class SkimTests
{
    [Theory]
    [InlineData(60)]
    [InlineData(20)]
    public void A_road_of_ten_minutes_takes_ten(double stepSeconds)
    {
        var result = Simulator.Run(Highway(stepSeconds).Build());

        Assert.Equal(
            Enumerable.Range(0, 12).Select(at => (5.0 * at, 5.0 * (at + 1), 200.0, 10.0)),
            result.Skims().Select(skim => (
                Math.Round(skim.StartMinute, 6),
                Math.Round(skim.EndMinute, 6),
                Math.Round(skim.Trips, 6),
                Math.Round(skim.MeanMinutes, 6))));
        Assert.Equal(2400 * stepSeconds / 3600, result.Summary.EntryHours, 1e-9);
        Assert.Contains("10.00 min each", result.ToString());
    }

    [Fact]
    public void Trips_count_in_the_interval_of_their_departure()
    {
        // The 10 trips of minute 4 find the road closed until minute 8, and those of minute 20 find it open.
        var scenario = new ScenarioBuilder("two lots", 60, 40)
            .Source("in").Road("road", 60, 240, cells: 10).Sink("out").Connect("in", "road", "out")
            .Demand("in", "out", 10, 4, 5).Demand("in", "out", 30, 20, 21).Restrict("road", 0, 0, 8).Build();

        Assert.Equal(
            [new("in", "out", 0, 5, 10, 13), new Skim("in", "out", 20, 25, 30, 10)], Simulator.Run(scenario).Skims());
    }

    [Fact]
    public void Skims_and_the_entry_step_add_up_to_the_total_with_an_initial_state_and_unfinished_trips()
    {
        foreach (var result in Enumerable.Range(0, 20).Select(seed => Simulator.Run(RandomScenarios.Create(seed))))
        {
            var hours = result.Skims().Sum(skim => skim.Trips * skim.MeanMinutes) / 60;
            Assert.Equal(result.Summary.TotalTravelTimeHours, hours + result.Summary.EntryHours, 1e-9);
            Assert.Equal(result.Summary.Trips, result.Skims().Sum(skim => skim.Trips), 1e-9);
        }
    }
}
