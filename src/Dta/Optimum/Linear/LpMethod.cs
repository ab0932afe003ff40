using Dta.Core.Lp;
using Dta.Core.Modeling;

namespace Dta;

internal sealed class LpMethod : ISolveMethod
{
    public SolveMethod Method => SolveMethod.Lp;

    public RunResult Solve(Driver driver, SolveOptions options)
    {
        // Peak memory for each variable, rounded up from runs on the Springfield scenarios.
        var (backend, bytes) = options.Backend switch
        {
            LpBackend.Glop => (Backend.Glop, 1600),
            LpBackend.Highs => (Backend.Highs, 1600),
            LpBackend.Pdlp => (Backend.Pdlp, 1100),
            _ => (Backend.Clp, 800),
        };
        LinearProgram.RequireMemory(driver.Scenario, bytes);
        // An iterative solver cannot get closer than this in double precision.
        const double Finest = 1e-10;
        var tolerance = Math.Max(Finest, options.TargetGap / 10);
        var state = driver.Run(new WholeLp(driver.Scenario.Core, backend, tolerance));
        return driver.Result(Words.Of(Method), state.Plan, state.Prices);
    }
}
