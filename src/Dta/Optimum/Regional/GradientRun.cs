using Dta.Core.Gradient;
using Dta.Core.Regions;

namespace Dta;

/// <summary>The distributed gradient method on one scenario.</summary>
internal sealed class GradientRun : RegionalRun
{
    /// <summary>
    /// Flows and potentials as the anchor, the last round and the next, and the proposals made of them.
    /// </summary>
    private const double BytesPerVariable = 40;

    private readonly GradientSettings settings;

    public GradientRun(Scenario scenario, SolveOptions options)
        : base(scenario, options)
    {
        var published = options.Rule == GradientRule.Published;
        MemoryGuard.Require(
            BytesPerVariable * (published ? 1.5 : 1) * RegionMap.Variables(scenario.Core) * (scenario.Steps + 8),
            scenario.Name,
            "The gradient method",
            $"Use {Spelled.SolveMethod.Set(SolveMethod.Auto, SolveMethod.Rolling)}, a shorter horizon or a longer "
            + "step.");
        settings = new GradientSettings(
            published ? Core.Gradient.GradientRule.Published : Core.Gradient.GradientRule.Multipliers,
            options.Tolerance ?? (published ? 0.5 : 0.01),
            options.Gap ?? 0.01,
            options.Rounds ?? 2000,
            options is { Rounds: null, Gap: null } ? Core.Ending.Done : Core.Ending.IterationLimit);
        Layout = RegionLayoutModule.create(scenario.Core, Map.RegionOf);
        var largest =
            Layout.Regions.Max(region => 3.0 * (region.Slots.Length + region.Arcs.Length + region.Cells.Length));
        if (largest * (scenario.Steps + 8) > int.MaxValue)
        {
            throw new InputException(
                scenario.Name, "A region is too large for one sub-problem.", "Use smaller regions.");
        }

        Agents = new GradientAgents(Layout, settings.Rule);
    }

    public RegionLayout Layout { get; }

    public override IRegionAgents Agents { get; }

    public PreparedMethod<GradientState> Prepare(Driver driver) =>
        new(new GradientMethod(Layout, Map.Names, settings, Team(driver)), Result);

    private RunResult Result(Driver driver, GradientState state)
    {
        var result = driver.Result("gradient", state.Best, double.IsNaN(state.Bound) ? null : state.Prices);
        return WithRegions(result, result.Summary with
        {
            Disagreement = Map.Names
                .Zip(state.Reports, (name, report) => (name, (double)report.Disagreement)).ToDictionary(),
        });
    }
}
