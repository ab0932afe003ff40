using FsCheck;
using FsCheck.Xunit;

namespace Dta.Tests;

public class UnmeteredTests
{
    private static readonly SolveOptions NoMeters = new() { NoMeters = true };

    /// <summary>The optima are a simplex solver's, and grid-9's the upper end of its known range.</summary>
    [Theory]
    [InlineData("two-routes", 3.498333, 0.95)]
    [InlineData("grid-4", 8.017643, 0.85)]
    [InlineData("grid-9", 56.456, 0.65)]
    public void Guidance_alone_wins_most_of_what_meters_could(string name, double optimum, double part)
    {
        var scenario = Scenario.BuiltIn(name);
        var selfish = Equilibrium.Solve(scenario).Traffic.Summary.TotalTravelTimeHours;

        var guided = Optimizer.Solve(scenario, NoMeters).Summary;

        Assert.InRange((selfish - guided.TotalTravelTimeHours) / (selfish - optimum), part, 1 + 1e-5);
        Assert.InRange(guided.LowerBoundHours!.Value, 0.997 * optimum, optimum + 1e-6);
        Assert.Equal(selfish, guided.EquilibriumHours);
        Assert.Contains(guided.Status, (RunStatus[])[RunStatus.Done, RunStatus.GapReached]);
    }

    [Property(MaxTest = 12, Replay = "(11,41)")]
    public void It_is_never_above_the_equilibrium_and_a_simulation_replays_it(DoNotSize<int> seed, bool street)
    {
        var scenario = RandomScenarios.Create(seed.Item);
        scenario = street ? scenario.WithJunctions(JunctionRule.InOrder) : scenario;

        var guided = Optimizer.Solve(scenario, NoMeters);

        var hours = guided.Summary.TotalTravelTimeHours;
        var replay = Simulator.Run(scenario, new() { Guidance = Guidance.From(scenario, guided.Guidance()) });
        Assert.InRange(
            hours, guided.Summary.LowerBoundHours!.Value, Equilibrium.Solve(scenario).Traffic.Summary.TotalTravelTimeHours);
        Assert.Equal(hours, replay.Summary.TotalTravelTimeHours, 1e-6 * hours);
    }
}
