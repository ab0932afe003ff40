using System.CommandLine;

namespace Dta.Cli;

/// <summary>The flags of <c>solve</c> that belong to one method or feature.</summary>
internal interface ISolveFlags
{
    IEnumerable<Option> Options { get; }

    SolveOptions Apply(ParseResult parsed, SolveOptions options);

    /// <summary>The exit status if these flags have the whole solve done elsewhere, or else null.</summary>
    int? TakeOver(ParseResult parsed, Terminal terminal, RunFlags run, Scenario scenario, SolveOptions options) => null;
}

internal sealed class SolveCommand : ICommand
{
    public Command Create(Terminal terminal)
    {
        var method = Flags.Choice<SolveMethod>("--method", "How to solve. Default: auto.");
        var gap = Flags.Number(
            "--gap", "The proven gap at which to stop. Default: 0.001; dantzig-wolfe 0.02; gradient 0.01.", "fraction");
        var noMeters = new Option<bool>("--no-meters")
        {
            Description = "Find the best guidance that works by routing alone, with no vehicle held back.",
        };
        var command =
            new Command("solve", "Find the routing that is best for everyone, and prove how near the optimum it is.")
        {
            method, gap, noMeters,
        };
        ISolveFlags[] groups = [new LinearFlags(), new RegionalFlags(), new ServerFlags()];
        foreach (var option in groups.SelectMany(group => group.Options))
        {
            command.Add(option);
        }

        var run = new RunFlags(command);
        command.SetAction(parsed =>
        {
            var common = new SolveOptions
            {
                Method = parsed.GetValue(method) ?? default,
                Gap = parsed.GetValue(gap),
                NoMeters = parsed.GetValue(noMeters),
            };
            var options = groups.Aggregate(run.Apply(parsed, common), (sofar, group) => group.Apply(parsed, sofar));
            var scenario = run.Load(parsed, terminal);
            ImportWording.WriteNotes(terminal.Error, options.Notes);
            return groups.Select(group => group.TakeOver(parsed, terminal, run, scenario, options))
                .FirstOrDefault(status => status is not null)
                ?? run.Finish(parsed, terminal, Solve(scenario, run.Apply(parsed, options), terminal));
        });
        return command;
    }

    private static RunResult Solve(Scenario scenario, SolveOptions options, Terminal terminal)
    {
        using var progress = new ProgressLine(terminal);
        return Optimizer.Solve(scenario, options, progress, terminal.Cancellation);
    }
}
