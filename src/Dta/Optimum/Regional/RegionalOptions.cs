namespace Dta;

/// <summary>How the regions of the gradient method come to agree.</summary>
public enum GradientRule
{
    /// <summary>Neighbours price the flows across their boundary. It is much faster, and proves a gap.</summary>
    Multipliers,

    /// <summary>The dissertation's rule: average with the neighbours, step against the gradient, project.</summary>
    Published,
}

/// <summary>What a region of the rolling horizon method is charged for a vehicle that it hands on.</summary>
public enum ExitPenalty
{
    /// <summary>The time that one more vehicle adds for everyone.</summary>
    MarginalCost,

    /// <summary>The dissertation's penalty, from the vehicle's own travel time to its destination.</summary>
    TravelTime,
}

public sealed partial record SolveOptions
{
    /// <summary>Gradient: the update rule. Null for <see cref="GradientRule.Multipliers"/>.</summary>
    public GradientRule? Rule { get; init; }

    /// <summary>
    /// Gradient: the disagreement that every region must get below. Null for 0.01, or 0.5 as published.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>Gradient: the most exchanges between neighbours. Null for 2,000.</summary>
    public int? Rounds { get; init; }

    /// <summary>Rolling: the steps that each region plans ahead. Null for 16.</summary>
    public int? Lookahead { get; init; }

    /// <summary>
    /// Rolling: the charge for handing a vehicle on. Null for <see cref="ExitPenalty.MarginalCost"/>.
    /// </summary>
    public ExitPenalty? Penalty { get; init; }

    /// <summary>Rolling: vehicles leave each cell in the order in which they entered it.</summary>
    public bool Fifo { get; init; }

    /// <summary>Gradient and rolling: the cells in each automatic region. Null for 32.</summary>
    public int? RegionSize { get; init; }

    /// <summary>A gap that cannot be proven is not refused, since programs pass one gap to every method.</summary>
    internal InputNotes Notes => Gap is not null && (Method == SolveMethod.Rolling || Rule == GradientRule.Published)
        ? InputNotes.None with
        {
            Warnings =
            [
                $"{Spelled.SolveGap} cannot end this run, since "
                + $"{(Rule is { } rule ? Spelled.Rule.Set(rule) : Spelled.SolveMethod.Set(Method))} proves no bound.",
            ],
        }
        : InputNotes.None;

    internal void CheckRegional(FaultList faults)
    {
        void OnlyFor(bool given, string flag, params SolveMethod[] methods)
        {
            if (given && !methods.Contains(Method))
            {
                var wanted = string.Join(" or ", methods.Select(Words.Of));
                faults.Add(
                    flag,
                    $"It does not apply to {Words.Of(Method)}.",
                    $"Remove it, or use {Spelled.SolveMethod.Set(methods)}.");
            }
        }

        OnlyFor(Rule is not null, Spelled.Rule, SolveMethod.Gradient);
        OnlyFor(Tolerance is not null, Spelled.Tolerance, SolveMethod.Gradient);
        OnlyFor(Rounds is not null, Spelled.Rounds, SolveMethod.Gradient);
        OnlyFor(Lookahead is not null, Spelled.Lookahead, SolveMethod.Rolling);
        OnlyFor(Penalty is not null, Spelled.Penalty, SolveMethod.Rolling);
        OnlyFor(Fifo, Spelled.Fifo, SolveMethod.Rolling);
        OnlyFor(RegionSize is not null, Spelled.RegionSize, SolveMethod.Gradient, SolveMethod.Rolling);
        RegionalChecks.Choice(faults, Spelled.Rule, Rule);
        RegionalChecks.Choice(faults, Spelled.Penalty, Penalty);
        RegionalChecks.Count(faults, Spelled.Rounds, Rounds);
        RegionalChecks.Count(faults, Spelled.Lookahead, Lookahead, RegionalChecks.LongestLookahead);
        RegionalChecks.Count(faults, Spelled.RegionSize, RegionSize);
        if (Tolerance is not (null or (>= 0 and < double.PositiveInfinity)))
        {
            faults.Add(Spelled.Tolerance, $"It is {Tolerance}.", "Use 0 or more.");
        }
    }
}

public sealed partial record RunSummary
{
    /// <summary>Gradient and rolling: the number of regions.</summary>
    public int? Regions { get; internal init; }

    /// <summary>
    /// Gradient: by region, how far its boundary flows differed from its neighbours' in the last round.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Disagreement { get; internal init; }

    /// <summary>Rolling: the longest that one time step took to decide. Planning before step 0 is not a step.</summary>
    public double? SlowestStepSeconds { get; internal init; }
}

internal static class RegionalChecks
{
    public const int LongestLookahead = 1000;

    public static void Choice<T>(FaultList faults, string place, T? value)
        where T : struct, Enum
    {
        if (value is { } given && !Enum.IsDefined(given))
        {
            faults.Add(place, $"It is {given}.", $"Use one of {string.Join(", ", Words.All<T>())}.");
        }
    }

    public static void Count(FaultList faults, string place, int? value, int most = int.MaxValue)
    {
        if (value < 1 || value > most)
        {
            faults.Add(place, $"It is {value}.", most == int.MaxValue ? "Use 1 or more." : $"Use 1 to {most}.");
        }
    }
}
