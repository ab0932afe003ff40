using System.CommandLine;

namespace Dta.Cli;

internal sealed class MpsCommand : ICommand
{
    public Command Create(Terminal terminal)
    {
        var file =
            new Option<string>("--out") { Description = "The file to write.", HelpName = "file", Required = true };
        var command = new Command("mps", "Write the system optimum's linear program for another solver.") { file };
        var scenario = new ScenarioArgument();
        scenario.AddTo(command);
        command.SetAction(parsed =>
        {
            var (loaded, path) = (scenario.Load(parsed, terminal), parsed.GetRequiredValue(file));
            try
            {
                LinearProgram.SaveMps(loaded, path, terminal.Cancellation);
            }
            catch (OperationCanceledException)
            {
                terminal.Error.WriteLine("Stopped; nothing was written.");
                return ExitStatus.StoppedEarly;
            }

            terminal.Out.WriteLine(
                $"The program is in {path}. Its objective is in vehicle steps of {loaded.StepSeconds} s.");
            return ExitStatus.Done;
        });
        return command;
    }
}
