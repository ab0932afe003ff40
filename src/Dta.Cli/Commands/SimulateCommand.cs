using System.CommandLine;

namespace Dta.Cli;

internal sealed class SimulateCommand : ICommand
{
    public Command Create(Terminal terminal)
    {
        var guidance = new Option<string>("--guidance") { Description = "Turn shares to follow, as in guidance.csv.", HelpName = "file" };
        var command = new Command("simulate", "Load the quickest routes, or given turn shares.") { guidance };
        var run = new RunFlags(command);
        command.SetAction(parsed =>
        {
            var scenario = run.Load(parsed, terminal);
            var options = new SimulationOptions
            {
                Guidance = parsed.GetValue(guidance) is { } path ? Guidance.Load(scenario, path) : null,
            };
            return run.Finish(parsed, terminal, Simulator.Run(scenario, run.Apply(parsed, options)));
        });
        return command;
    }
}
