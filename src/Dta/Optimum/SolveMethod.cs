namespace Dta;

/// <summary>The ways to find the system optimum.</summary>
public enum SolveMethod
{
    /// <summary>The fast primal-dual solver, with a proven gap.</summary>
    Auto,

    /// <summary>The whole linear program, given to a general solver.</summary>
    Lp,

    /// <summary>Dantzig-Wolfe decomposition by OD pair, with a proven gap.</summary>
    DantzigWolfe,

    /// <summary>Distributed gradient: regions that hear only their neighbours.</summary>
    Gradient,

    /// <summary>Rolling horizon by region, as a real-time controller would run.</summary>
    Rolling,
}

/// <summary>The register of methods. The commands and the service take theirs from here.</summary>
internal static class SolveMethods
{
    public static RunResult Solve(Driver driver, SolveOptions options) => options.Method switch
    {
        SolveMethod.Auto => FastMethod.Solve(driver, options),
        SolveMethod.Lp => LpMethod.Prepare(driver, options).Solve(driver),
        SolveMethod.DantzigWolfe => DantzigWolfeMethod.Prepare(driver, options).Solve(driver),
        SolveMethod.Gradient => new GradientRun(driver.Scenario, options).Prepare(driver).Solve(driver),
        SolveMethod.Rolling => new RollingRun(driver.Scenario, options).Prepare(driver).Solve(driver),
        _ => throw new ArgumentOutOfRangeException(nameof(options), $"{options.Method} is not registered."),
    };
}
