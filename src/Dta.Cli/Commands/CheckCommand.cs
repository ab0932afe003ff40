using System.CommandLine;

namespace Dta.Cli;

internal sealed class CheckCommand : ICommand
{
    public Command Create(Terminal terminal)
    {
        var json = new Option<bool>("--json") { Description = "Print the same as JSON, with every unreachable pair." };
        var command = new Command("check", "Say what a scenario holds, what was assumed, and what to run.") { json };
        var argument = new ScenarioArgument();
        argument.AddTo(command);
        command.SetAction(parsed =>
        {
            var (scenario, import) = argument.Read(parsed, terminal);
            var next = NextStep.For(
                argument, parsed, scenario, isFolder: import is not null, MemoryGuard.AvailableBytes);
            var check = new ScenarioCheck(scenario, import, next);
            if (parsed.GetValue(json))
            {
                check.WriteJson(terminal.Out);
            }
            else
            {
                check.WriteText(terminal.Out);
            }

            return ExitStatus.Done;
        });
        return command;
    }
}
