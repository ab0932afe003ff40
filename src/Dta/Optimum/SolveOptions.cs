namespace Dta;

/// <summary>How to solve.</summary>
public sealed partial record SolveOptions : RunOptions
{
    /// <summary>The method.</summary>
    public SolveMethod Method { get; init; }

    /// <summary>
    /// The proven gap at which to stop, as a fraction. Null for 0.001; 0.02 with Dantzig-Wolfe, 0.01 with gradient.
    /// </summary>
    public double? Gap { get; init; }

    internal double TargetGap => Gap ?? (Method == SolveMethod.DantzigWolfe ? 0.02 : 0.001);

    internal override void Check(FaultList faults)
    {
        base.Check(faults);
        CheckLinear(faults);
        CheckRegional(faults);
        if (!Enum.IsDefined(Method))
        {
            faults.Add(
                Spelled.SolveMethod, $"It is {Method}.", $"Use one of {string.Join(", ", Words.All<SolveMethod>())}.");
        }

        if (Gap is not (null or (>= 0 and < 1)))
        {
            faults.Add(Spelled.SolveGap, $"It is {Gap}.", "Use a fraction from 0 to below 1, such as 0.001 for 0.1%.");
        }
    }
}
