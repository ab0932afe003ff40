using Dta.Core.Regions;

namespace Dta;

/// <summary>
/// A regional method made ready for one scenario. Every machine builds the same one from the same input.
/// </summary>
internal abstract class RegionalRun
{
    private readonly Func<IRegionTeam>? elsewhere;

    protected RegionalRun(Scenario scenario, SolveOptions options)
    {
        var faults = new FaultList();
        options.Check(faults);
        faults.ThrowIfAny();
        Map = new RegionMap(scenario, options.RegionSize);
        elsewhere = options.RegionTeam;
    }

    public RegionMap Map { get; }

    public abstract IRegionAgents Agents { get; }

    public static RegionalRun For(Scenario scenario, SolveOptions options) =>
        options.Method == SolveMethod.Gradient ? new GradientRun(scenario, options) : new RollingRun(scenario, options);

    protected IRegionTeam Team(Driver driver) => elsewhere?.Invoke() ?? new ThreadTeam(Agents, driver.Threads);

    /// <summary>The result on the scenario as it was run, automatic regions included.</summary>
    protected RunResult WithRegions(RunResult result, RunSummary summary) =>
        new(
            Map.Scenario,
            summary with { Regions = Map.Names.Length },
            result.Plan,
            result.CorePrices,
            result.Iterations);
}

public sealed partial record SolveOptions
{
    /// <summary>Starts the regions somewhere other than on this process's threads.</summary>
    internal Func<IRegionTeam>? RegionTeam { get; init; }
}
