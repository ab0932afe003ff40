using Dta.Core.Regions;

namespace Dta;

/// <summary>
/// A regional method made ready for one scenario. Every machine builds the same one from the same input.
/// </summary>
internal abstract class RegionalRun
{
    protected RegionalRun(Scenario scenario, SolveOptions options)
    {
        var faults = new FaultList();
        options.Check(faults);
        faults.ThrowIfAny();
        Map = new RegionMap(scenario, options.RegionSize);
    }

    public RegionMap Map { get; }

    public abstract IRegionAgents Agents { get; }

    public static RegionalRun For(Scenario scenario, SolveOptions options) =>
        options.Method == SolveMethod.Gradient ? new GradientRun(scenario, options) : new RollingRun(scenario, options);

    public RunResult Solve(Driver driver) => Solve(driver, new ThreadTeam(Agents, driver.Threads), null, null);

    /// <summary>Runs with the regions wherever <paramref name="team"/> keeps them.</summary>
    /// <param name="driver">The run's driver.</param>
    /// <param name="team">The regions at their start, or as they were at the checkpoint.</param>
    /// <param name="checkpoint">What <paramref name="afterStep"/> was once offered, to go on from.</param>
    /// <param name="afterStep">Gets the team, and a way to save all that is not in it.</param>
    public abstract RunResult Solve(
        Driver driver, IRegionTeam team, byte[]? checkpoint, Action<IRegionTeam, Func<byte[]>>? afterStep);

    /// <summary>The result on the scenario as it was run, automatic regions included.</summary>
    protected RunResult WithRegions(RunResult result, RunSummary summary) =>
        new(
            Map.Scenario,
            summary with { Regions = Map.Names.Length },
            result.Plan,
            result.CorePrices,
            result.Iterations);
}

internal sealed class GradientSolveMethod : ISolveMethod
{
    public SolveMethod Method => SolveMethod.Gradient;

    public RunResult Solve(Driver driver, SolveOptions options) =>
        new GradientRun(driver.Scenario, options).Solve(driver);
}

internal sealed class RollingSolveMethod : ISolveMethod
{
    public SolveMethod Method => SolveMethod.Rolling;

    public RunResult Solve(Driver driver, SolveOptions options) =>
        new RollingRun(driver.Scenario, options).Solve(driver);
}
