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

    public RollingMethod Method(IRegionTeam team) => new(Layout, settings, fifo, team);

    public override RunResult Solve(
        Driver driver, IRegionTeam team, byte[]? checkpoint, Action<IRegionTeam, Func<byte[]>>? afterStep)
    {
        var method = Method(team);
        var first =
            checkpoint is null ? ((Core.IAlgorithm<RollingState>)method).Init(driver) : method.OfBytes(checkpoint);
        var (began, slowest) = (driver.Seconds, 0.0);
        var last = driver.Resume(method, first, state =>
        {
            slowest = Math.Max(slowest, driver.History[^1].Seconds - began);
            afterStep?.Invoke(state.Team, () => method.ToBytes(state));
            began = driver.Seconds;
        });
        return Result(driver, method, last, slowest);
    }

    public RunResult Result(Driver driver, RollingMethod method, RollingState state, double slowestStep)
    {
        var result = driver.Result("rolling", method.Plan(state));
        var summary = result.Summary;
        return WithRegions(result, summary with
        {
            SlowestStepSeconds = slowestStep,
            Fifo = fifo ? true : null,

            // The plan is its own turn shares, loaded in its own order.
            RoutingOnly = new RoutingOnly(summary.TotalTravelTimeHours, summary.UnfinishedTrips, summary.Gridlock),
        });
    }
}
