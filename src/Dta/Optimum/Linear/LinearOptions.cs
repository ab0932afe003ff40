namespace Dta;

/// <summary>The general solvers that come with OR-Tools.</summary>
public enum LpBackend
{
    /// <summary>COIN-OR's simplex solver. On Windows, HiGHS stands in for it.</summary>
    Clp,

    /// <summary>Google's simplex solver.</summary>
    Glop,

    /// <summary>The simplex solver of HiGHS.</summary>
    Highs,

    /// <summary>Google's first-order solver. Its tolerance is a tenth of the gap, and its answer is repaired.</summary>
    Pdlp,
}

public sealed partial record SolveOptions
{
    /// <summary>With <see cref="SolveMethod.Lp"/>: the solver. Null for CLP.</summary>
    public LpBackend? Backend { get; init; }

    /// <summary>With <see cref="SolveMethod.DantzigWolfe"/>: the most iterations. Null for 500.</summary>
    public int? Iterations { get; init; }

    /// <summary>
    /// With <see cref="SolveMethod.DantzigWolfe"/>: the dissertation's form, which is much slower. A column is the plan
    /// of a whole OD pair, each sub-problem is a linear program, and the master has every row and keeps every column.
    /// </summary>
    public bool PublishedForm { get; init; }

    /// <summary>Puts the sub-problems of Dantzig-Wolfe somewhere other than on this process's threads.</summary>
    internal Core.DantzigWolfe.ISubProblems? SubProblems { get; init; }

    internal void CheckLinear(FaultList faults)
    {
        (bool IsGiven, string Flag, SolveMethod Owner)[] flags =
        [
            (Backend is not null, Spelled.Backend, SolveMethod.Lp),
            (Iterations is not null, Spelled.Iterations, SolveMethod.DantzigWolfe),
            (PublishedForm, Spelled.PublishedForm, SolveMethod.DantzigWolfe),
        ];
        foreach (var (_, flag, owner) in flags.Where(flag => flag.IsGiven && flag.Owner != Method))
        {
            faults.Add(flag, $"{Words.Of(Method)} has no use for it.", $"Leave it out, or use {Words.Of(owner)}.");
        }

        if (Backend is { } backend && !Enum.IsDefined(backend))
        {
            faults.Add(
                Spelled.Backend, $"It is {backend}.", $"Use one of {string.Join(", ", Words.All<LpBackend>())}.");
        }

        if (Iterations < 1)
        {
            faults.Add(Spelled.Iterations, $"It is {Iterations}.", "Use 1 or more.");
        }
    }
}
