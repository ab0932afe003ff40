using System.Collections.Immutable;
using Dta.Core;

namespace Dta;

/// <summary>
/// Any method's state with the readings that led to it, for callers who take one step at a time. The options' time
/// limit holds for each step.
/// </summary>
internal sealed record Trail<TState>(
    Scenario Scenario, SolveOptions Options, PreparedMethod<TState> Method, TState State,
    ImmutableList<RunProgress> History)
{
    public bool IsFinished => Method.Algorithm.Ending(State) != Ending.Running;

    public static Trail<TState> Start(
        Scenario scenario, SolveOptions options, Func<Driver, PreparedMethod<TState>> prepare)
    {
        var driver = new Driver(scenario, options, null, CancellationToken.None);
        var method = prepare(driver);
        var state = method.Algorithm.Init(driver);
        driver.Report(method.Algorithm.Read(state));
        return new(scenario, options, method, state, [driver.History[0]]);
    }

    public Trail<TState> Next(CancellationToken cancellation = default)
    {
        var driver = new Driver(Scenario, Options, null, cancellation);
        var state = Method.Algorithm.Step(driver, State);
        driver.Report(Method.Algorithm.Read(state));
        var line = driver.History[0] with { Seconds = History[^1].Seconds + driver.History[0].Seconds };
        return this with { State = state, History = History.Add(line) };
    }

    /// <summary>The result of a run that ends here. <paramref name="finish"/> brings its plan up to date.</summary>
    public RunResult Result(Func<Driver, TState>? finish = null)
    {
        var driver = new Driver(Scenario, Options, null, new CancellationToken(canceled: true))
        {
            SlowestStepSeconds =
                History.Zip(History.Skip(1), (before, after) => after.Seconds - before.Seconds).DefaultIfEmpty().Max(),
        };
        driver.End(Method.Algorithm.Ending(State));
        var last = finish is null ? State : finish(driver);
        var result = Optimizer.WithRoutingOnly(driver, Method.Conclude(driver, last));
        var summary =
            result.Summary with { Iterations = History[^1].Iteration, Seconds = History[^1].Seconds + driver.Seconds };
        return new RunResult(result.Scenario, summary, result.Plan, result.CorePrices, History);
    }
}
