using System.CommandLine;

namespace Dta.Cli;

/// <summary>The flags of the gradient and rolling methods.</summary>
internal sealed class RegionalFlags : ISolveFlags
{
    private readonly Option<GradientRule?> rule =
        Flags.Choice<GradientRule>("--rule", "gradient: the update. Default: multipliers.");
    private readonly Option<double?> tolerance =
        Flags.Number("--tolerance", "gradient: the disagreement at which to stop. Default: 0.01; 0.5 as published.");
    private readonly Option<int?> rounds = Flags.Whole("--rounds", "gradient: the most exchanges. Default: 2000.");
    private readonly Option<int?> lookahead =
        Flags.Whole("--lookahead", "rolling: how far regions plan. Default: 16.", "steps");
    private readonly Option<ExitPenalty?> penalty =
        Flags.Choice<ExitPenalty>("--penalty", "rolling: the charge for handing a vehicle on. Default: marginal-cost.");
    private readonly Option<bool> fifo =
        new("--fifo") { Description = "rolling: vehicles leave each cell in order of entry." };
    private readonly Option<int?> regionSize =
        Flags.Whole("--region-size", "gradient, rolling: the size of automatic regions. Default: 32.", "cells");

    public IEnumerable<Option> Options => [rule, tolerance, rounds, lookahead, penalty, fifo, regionSize];

    public SolveOptions Apply(ParseResult parsed, SolveOptions options) => options with
    {
        Rule = parsed.GetValue(rule),
        Tolerance = parsed.GetValue(tolerance),
        Rounds = parsed.GetValue(rounds),
        Lookahead = parsed.GetValue(lookahead),
        Penalty = parsed.GetValue(penalty),
        Fifo = parsed.GetValue(fifo),
        RegionSize = parsed.GetValue(regionSize),
    };
}
