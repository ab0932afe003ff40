using System.Collections.Immutable;
using Dta.Core;

namespace Dta;

/// <summary>A method's state with the readings that led to it, for callers who take one step at a time.</summary>
internal sealed record Trail<TState>(
    Scenario Scenario, SolveOptions Options, IAlgorithm<TState> Algorithm, TState State,
    ImmutableList<RunProgress> History)
{
    public bool IsFinished => Algorithm.Ending(State) != Ending.Running;

    /// <summary>The first reading holds the time that starting took.</summary>
    public double SlowestStep =>
        History.Zip(History.Skip(1), (before, after) => after.Seconds - before.Seconds).DefaultIfEmpty().Max();

    public static Trail<TState> Start(Scenario scenario, SolveOptions options, Func<int, IAlgorithm<TState>> create)
    {
        var driver = Unlimited(scenario, options);
        var algorithm = create(driver.Threads);
        var state = algorithm.Init(driver);
        driver.Report(algorithm.Read(state));
        return new(scenario, options, algorithm, state, [driver.History[0]]);
    }

    public Trail<TState> Next()
    {
        if (IsFinished)
        {
            return this;
        }

        var driver = Unlimited(Scenario, Options);
        var state = Algorithm.Step(driver, State);
        driver.Report(Algorithm.Read(state));
        var line = driver.History[0];
        return this with
        {
            State = state,
            History = History.Add(
            line with { Seconds = History[^1].Seconds + line.Seconds })
        };
    }

    public RunResult Result(Func<Driver, RunResult> conclude)
    {
        var driver = Unlimited(Scenario, Options);
        driver.Status = Algorithm.Ending(State) switch
        {
            Ending.Running => RunStatus.Cancelled,
            Ending.GapReached => RunStatus.GapReached,
            Ending.IterationLimit => RunStatus.IterationLimit,
            _ => RunStatus.Done,
        };
        var result = Optimizer.WithRoutingOnly(driver, conclude(driver));
        var summary =
            result.Summary with { Iterations = History[^1].Iteration, Seconds = History[^1].Seconds + driver.Seconds };
        return new RunResult(result.Scenario, summary, result.Plan, result.CorePrices, History);
    }

    private static Driver Unlimited(Scenario scenario, SolveOptions options) =>
        new(scenario, options with { TimeLimit = null }, null, CancellationToken.None);
}
