using Dta.Core.Fast;

namespace Dta;

/// <summary><c>--method auto</c>.</summary>
internal sealed class FastMethod : ISolveMethod
{
    public SolveMethod Method => SolveMethod.Auto;

    /// <summary>The solver's arrays, three plans, and a margin for the sparse tables of the best one.</summary>
    public static double BytesNeeded(Scenario scenario) =>
        1.15 * FastSolver.bytesNeeded(scenario.Core) + 3 * MemoryGuard.PlanBytes(scenario);

    public RunResult Solve(Driver driver, SolveOptions options)
    {
        var scenario = driver.Scenario;
        var bytes = BytesNeeded(scenario);
        var excess = bytes / MemoryGuard.AvailableBytes;
        MemoryGuard.Require(
            bytes,
            scenario.Name,
            "Solving",
            $"Memory grows with steps x connectors x destinations, now {scenario.Steps:N0} x {scenario.Connectors.Count:N0} x "
                + $"{scenario.Core.DestinationCount:N0}: cut that by a factor of {Math.Ceiling(excess * 10) / 10:0.#}, with a shorter "
                + "horizon, fewer destinations or a longer step (for a TNTP or GMNS folder, "
                + "dta check names one that fits).");
        var problem = FastSolver.problem(driver.Threads, options.TargetGap, scenario.Core);
        var best = FastSolver.best(driver.Threads, problem, driver.Run(FastSolver.algorithm(problem)));
        return driver.Result(Words.Of(Method), best.Plan, best.Prices);
    }
}
