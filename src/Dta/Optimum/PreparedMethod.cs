using Dta.Core;

namespace Dta;

/// <summary>A method made ready for one scenario: its steps, and the result that a state stands for.</summary>
internal sealed record PreparedMethod<TState>(IAlgorithm<TState> Algorithm, Func<Driver, TState, RunResult> Conclude)
{
    public RunResult Solve(Driver driver) => Conclude(driver, driver.Run(Algorithm));
}
