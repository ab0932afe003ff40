using Dta.Core.DantzigWolfe;

namespace Dta;

internal sealed class DantzigWolfeMethod : ISolveMethod
{
    private const int DefaultIterations = 500;

    public SolveMethod Method => SolveMethod.DantzigWolfe;

    public static (Problem Problem, Decomposition Algorithm) Prepare(Driver driver, SolveOptions options)
    {
        RequireMemory(driver, options);
        var problem = ProblemModule.create(options.PublishedForm, driver.Scenario.Core);
        var subProblems = options.SubProblems ?? new ThreadSubProblems(problem, driver.Threads);
        return (problem, new(problem, subProblems, options.TargetGap, options.Iterations ?? DefaultIterations));
    }

    public static RunResult Result(Driver driver, Problem problem, MasterState state) =>
        driver.Result(Words.Of(SolveMethod.DantzigWolfe), Master.plan(problem, state), Master.prices(problem, state));

    public RunResult Solve(Driver driver, SolveOptions options)
    {
        var (problem, algorithm) = Prepare(driver, options);
        var checkpoints = options.Checkpoints;
        var first = checkpoints?.Resume is { } saved ? Checkpoint.ofBytes(saved) : Master.init(driver.Threads, problem);
        var last = driver.Resume(algorithm, first, state =>
        {
            if (checkpoints is { IsDue: true })
            {
                checkpoints.Save(Checkpoint.toBytes(state));
            }
        });
        return Result(driver, problem, last);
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
