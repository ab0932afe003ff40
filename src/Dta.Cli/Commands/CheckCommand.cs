using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Dta.Cli;

internal sealed class CheckCommand : ICommand
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    public Command Create(Terminal terminal)
    {
        var json = new Option<bool>("--json") { Description = "Print the same as JSON, with every unreachable pair." };
        var command = new Command("check", "Say what a scenario holds, what was assumed, and what to run next.") { json };
        var argument = new ScenarioArgument();
        argument.AddTo(command);
        command.SetAction(parsed =>
        {
            var (scenario, import) = argument.Read(parsed);
            if (parsed.GetValue(json))
            {
                terminal.Out.WriteLine(JsonSerializer.SerializeToNode(import?.Counts, Json)?.ToJsonString(Json));
            }
            else
            {
                ImportWording.WriteCounts(terminal.Out, scenario, import?.Counts);
                ImportWording.WriteList(terminal.Out, "Assumed", import?.Assumptions ?? []);
                ImportWording.WriteList(terminal.Out, "Warnings", import?.Warnings ?? []);
            }

            return ExitStatus.Done;
        });
        return command;
    }
}
