using System.CommandLine;

namespace Dta.Cli;

internal sealed class ProposeCommand : ICommand
{
    public Command Create(Terminal terminal)
    {
        var defaults = new ProposalOptions();
        var file = new Option<string>("--out")
        {
            Description = "The scenario file to write.",
            HelpName = "file",
            Required = true,
        };
        var count = Flags.Whole("--count", $"The most bottlenecks. Default: {defaults.Count}.");
        var window = Flags.Whole("--window-steps", "The length of a permit window. Default: five minutes.", "steps");
        var valueOfTime = Flags.Number(
            "--value-of-time", $"What an hour of travel costs. Default: {defaults.ValueOfTimePerHour}.", "amount");
        var command = new Command(
            "propose", "Choose bottlenecks and permits from the optimum's prices, and write them into a scenario.")
        {
            file, count, window, valueOfTime,
        };
        var limits = new LimitFlags(command);
        var scenario = new ScenarioArgument();
        scenario.AddTo(command);
        command.SetAction(parsed =>
        {
            var options = limits.Apply(parsed, new ProposalOptions
            {
                Count = parsed.GetValue(count) ?? defaults.Count,
                WindowSteps = parsed.GetValue(window),
                ValueOfTimePerHour = parsed.GetValue(valueOfTime) ?? defaults.ValueOfTimePerHour,
            });
            MarketProposal proposal;
            using (var progress = new ProgressLine(terminal))
            {
                proposal = MarketProposal.For(
                    scenario.Load(parsed, terminal), options, progress, terminal.Cancellation);
            }

            proposal.Scenario.Save(parsed.GetRequiredValue(file));
            Print(proposal, terminal.Out);
            terminal.Out.WriteLine($"The scenario with this market is in {parsed.GetRequiredValue(file)}.");
            return proposal.Finished ? ExitStatus.Done : ExitStatus.StoppedEarly;
        });
        return command;
    }

    private static void Print(MarketProposal proposal, TextWriter output)
    {
        var market = proposal.Scenario.Market!;
        foreach (var (id, cells, capacity) in market.Bottlenecks)
        {
            var stretch = cells.Count == 1 ? $"cell {cells[0]}" : $"cells {cells[0]} to {cells[^1]}";
            output.WriteLine($"{id}: {capacity:N0} permits per {market.WindowSteps} steps, for {stretch}.");
        }

        var worse = proposal.MarketHours > 1.001 * proposal.NoMarketHours ? " That is worse than no market." : "";
        output.WriteLine(proposal.Finished
            ? $"With no bids and all permits released, travel takes {ResultWording.Hours(proposal.MarketHours)} "
                + $"against {ResultWording.Hours(proposal.NoMarketHours)} with no market.{worse}"
            : "The run was stopped early, so these bottlenecks were not fully tried.");
    }
}
