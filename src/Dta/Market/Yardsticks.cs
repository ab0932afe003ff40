using Dta.Core.Equilibrium;
using Dta.Core.Market;

namespace Dta;

/// <summary>The equilibrium with every road free, and its result.</summary>
internal sealed record Baseline(Assignment Routes, RunResult Traffic);

/// <summary>What an allocation is measured against: the same demand with no market, and at the optimum.</summary>
internal sealed class Yardsticks : IDisposable
{
    /// <summary>The optimum need not be close here, and its bound holds wherever the solver stops.</summary>
    private const double OptimumGap = 0.005;

    /// <summary>A time limit must be above 0, even when the allocation has used it up.</summary>
    private const double LeastSeconds = 0.001;

    private const int MostOptimumIterations = 1000;

    private readonly BidRound round;
    private readonly Driver allocation;
    private readonly CancellationTokenSource stop;
    private readonly Task<(Baseline?, RunResult?)>? alongside;

    public Yardsticks(BidRound round, Driver allocation, CancellationToken cancellation)
    {
        (this.round, this.allocation) = (round, allocation);
        stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);

        // The search leaves cores idle between its parallel parts. Under a limit it has them to itself.
        if (round.Options is { Threads: null, TimeLimit: null } && Wanted)
        {
            alongside = Task.Factory.StartNew(
                Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    private bool Wanted => round.Options.Compare || round.Options.IsGuarded;

    /// <summary>Each is null if it was not asked for, or there was no time or memory for it.</summary>
    public (Baseline? NoMarket, RunResult? Optimum) Finish() =>
        alongside?.GetAwaiter().GetResult() ?? (Wanted ? Work() : (null, null));

    public void Dispose()
    {
        stop.Cancel();
        ((Task?)alongside)?.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        stop.Dispose();
    }

    private SolveOptions Limits() => new()
    {
        Gap = OptimumGap,
        Threads = round.Options.Threads,
        TimeLimit = round.Options.TimeLimit is null
            ? null
            : TimeSpan.FromSeconds(allocation.SecondsLeft + LeastSeconds),
    };

    private (Baseline?, RunResult?) Work()
    {
        var noMarket = allocation.Interrupted ? null : NoMarket();
        return (noMarket, noMarket is null || !round.Options.Compare ? null : Optimum());
    }

    private Baseline? NoMarket()
    {
        var (scenario, driver) = (round.Scenario.Core, new Driver(round.Scenario, Limits(), null, stop.Token));
        var state = Appraise.equilibrium(driver, scenario, GroupModule.everyone(scenario, []));
        return driver.Interrupted
            ? null
            : new(state.Best, new EquilibriumResult(driver, "equilibrium", state.Best).Traffic);
    }

    private RunResult? Optimum()
    {
        try
        {
            return Optimizer.Solve(round.Scenario, Limits(), new IterationLimit(stop), stop.Token);
        }
        catch (InputException)
        {
            // Too large for this machine's memory. The allocation stands, and the result says that it has no bound.
            return null;
        }
    }

    private sealed class IterationLimit(CancellationTokenSource stop) : IProgress<RunProgress>
    {
        public void Report(RunProgress value)
        {
            if (value.Iteration >= MostOptimumIterations)
            {
                stop.Cancel();
            }
        }
    }
}
