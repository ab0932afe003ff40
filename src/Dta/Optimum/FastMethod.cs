using Dta.Core;
using Dta.Core.Fast;

namespace Dta;

/// <summary><c>--method auto</c>.</summary>
internal sealed class FastMethod : ISolveMethod
{
    public SolveMethod Method => SolveMethod.Auto;

    /// <summary>The arrays, three plans, and a margin for the best plan, which is dense after an early stop.</summary>
    public static double BytesNeeded(Scenario scenario) =>
        1.45 * FastSolver.bytesNeeded(scenario.Core) + 3 * MemoryGuard.PlanBytes(scenario);

    public RunResult Solve(Driver driver, SolveOptions options)
    {
        RequireMemory(driver.Scenario);
        var best = Search(driver, options.TargetGap);

        // Within the gap, the plan's own turn shares can beat it, and then nobody needs to be held back.
        var unmetered = Loading.routingOnly(best.Plan);
        var plan = unmetered.VehicleSteps <= best.Plan.VehicleSteps ? unmetered : best.Plan;
        var result = driver.Result(Words.Of(Method), plan, best.Prices);
        return result.With(result.Summary with { RoutingOnly = Optimizer.RoutingOnlyOf(driver.Scenario, unmetered) });
    }

    private static Proof Search(Driver driver, double gap)
    {
        var problem = FastSolver.problem(driver.Threads, gap, driver.Scenario.Core);
        return FastSolver.best(driver.Threads, problem, driver.Run(FastSolver.algorithm(problem)));
    }

    private static void RequireMemory(Scenario scenario)
    {
        var bytes = BytesNeeded(scenario);
        var sizes = $"{scenario.Steps:N0} x {scenario.Connectors.Count:N0} x {scenario.Core.DestinationCount:N0}";
        var excess = Math.Ceiling(10 * bytes / MemoryGuard.AvailableBytes) / 10;
        MemoryGuard.Require(
            bytes,
            scenario.Name,
            "Solving",
            $"Memory grows with steps x connectors x destinations, now {sizes}: cut that by a factor of {excess:0.#}, "
                + "with a shorter horizon, fewer destinations or a longer step (for a TNTP or GMNS folder, dta check "
                + "names one that fits).");
    }
}
