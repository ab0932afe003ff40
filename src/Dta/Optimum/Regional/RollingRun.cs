using Dta.Core.Regions;
using Dta.Core.Rolling;

namespace Dta;

/// <summary>The rolling horizon method on one scenario.</summary>
internal sealed class RollingRun : RegionalRun
{
    private const int UsualLookahead = 16;

    private readonly RollingSettings settings;
    private readonly bool fifo;

    public RollingRun(Scenario scenario, SolveOptions options)
        : base(scenario, options)
    {
        (settings, fifo) = (Settings(scenario.Name, scenario.Core, options.Lookahead, options.Penalty), options.Fifo);
        Layout = RegionLayoutModule.create(scenario.Core, Map.RegionOf);
        Agents = new RollingAgents(Layout, settings);
    }

    public RegionLayout Layout { get; }

    public override IRegionAgents Agents { get; }

    /// <summary>Fills in the defaults, and refuses what would not fit in memory.</summary>
    public static RollingSettings Settings(string name, Core.Scenario core, int? lookahead, ExitPenalty? penalty)
    {
        var settings = new RollingSettings(
            lookahead ?? UsualLookahead,
            penalty == ExitPenalty.TravelTime
                ? Core.Rolling.ExitPenalty.TravelTime
                : Core.Rolling.ExitPenalty.MarginalCost);

        // For each slot and arc: the forecast's vehicles and two sets of shares, and the regions' tables.
        var bytes = (24.0 * Control.ForecastLength(core, settings)) + (48.0 * (settings.Lookahead + 8));
        MemoryGuard.Require(
            bytes * RegionMap.Variables(core),
            name,
            "The rolling horizon method",
            $"Use a shorter lookahead, a longer step or {Spelled.SolveMethod.Set(SolveMethod.Auto)}.");
        return settings;
    }

    public PreparedMethod<RollingState> Prepare(Driver driver)
    {
        var method = new RollingMethod(Layout, settings, fifo, Team(driver));
        return new(method, (ended, state) => Result(ended, method.Plan(state)));
    }

    private RunResult Result(Driver driver, Core.Plan plan)
    {
        var result = driver.Result("rolling", plan);
        var summary = result.Summary;
        return WithRegions(result, summary with
        {
            SlowestStepSeconds = driver.SlowestStepSeconds,
            Fifo = fifo ? true : null,

            // The plan is its own turn shares, loaded in its own order.
            RoutingOnly = new RoutingOnly(summary.TotalTravelTimeHours, summary.UnfinishedTrips, summary.Gridlock),
        });
    }
}
