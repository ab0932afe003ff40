using Dta.Core.DantzigWolfe;

namespace Dta;

internal static class DantzigWolfeMethod
{
    private const int DefaultIterations = 500;

    public static PreparedMethod<MasterState> Prepare(Driver driver, SolveOptions options)
    {
        RequireMemory(driver, options);
        var problem = ProblemModule.create(options.PublishedForm, driver.Scenario.Core);
        var subProblems = options.SubProblems ?? new ThreadSubProblems(problem, driver.Threads);
        return new(
            new Decomposition(problem, subProblems, options.TargetGap, options.Iterations ?? DefaultIterations),
            (ended, state) => ended.Result(
                Words.Of(SolveMethod.DantzigWolfe), Master.plan(problem, state), Master.prices(problem, state)));
    }

    private static void RequireMemory(Driver driver, SolveOptions options)
    {
        var core = driver.Scenario.Core;
        var places = (core.Steps + 1.0) * driver.Scenario.Cells.Count;
        var tripMoves =
            core.Departures.Sum(row => (row.End - row.Start) * (core.Ways[row.Destination].Moves[row.Origin] + 10.0));

        // Tables by limit in the master and in each thread, and about ten columns for each departure step. In the
        // published form each thread holds a linear program, and the first columns span the horizon.
        var bytes = options.PublishedForm
            ? (places * 3000 * (driver.Threads + 1)) + (tripMoves * 1000)
            : (places * (200 + (64 * driver.Threads))) + (tripMoves * 10 * 24);
        MemoryGuard.Require(
            bytes,
            driver.Scenario.Name,
            "Dantzig-Wolfe",
            $"Use {Spelled.SolveMethod.Set(SolveMethod.Auto)}, a longer step or a shorter horizon.");
    }
}
