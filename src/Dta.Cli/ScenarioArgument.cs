using System.CommandLine;

namespace Dta.Cli;

/// <summary>The SCENARIO argument.</summary>
internal sealed class ScenarioArgument
{
    private readonly Argument<string> scenario = new("scenario") { Description = "A scenario file or a built-in name." };

    public void AddTo(Command command) => command.Add(scenario);

    public Scenario Load(ParseResult parsed, Terminal terminal)
    {
        var name = parsed.GetRequiredValue(scenario);
        terminal.Error.Flush();
        return !File.Exists(name) && Scenario.BuiltInNames.Contains(name) ? Scenario.BuiltIn(name) : Scenario.Load(name);
    }
}
