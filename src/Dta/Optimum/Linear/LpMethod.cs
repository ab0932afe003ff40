using Dta.Core.Lp;
using Dta.Core.Modeling;

namespace Dta;

internal static class LpMethod
{
    /// <summary>An iterative solver cannot get closer than this in double precision.</summary>
    private const double FinestTolerance = 1e-10;

    public static PreparedMethod<LpState> Prepare(Driver driver, SolveOptions options)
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
        return new(
            new WholeLp(driver.Scenario.Core, backend, Math.Max(FinestTolerance, options.TargetGap / 10)),
            (ended, state) => ended.Result(Words.Of(SolveMethod.Lp), state.Plan, state.Prices));
    }
}
