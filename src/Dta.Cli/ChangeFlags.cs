using System.CommandLine;
using Dta.Tables;

namespace Dta.Cli;

/// <summary>The options that change a scenario of any kind: closures, tolls and the value of time.</summary>
internal sealed class ChangeFlags
{
    private readonly Option<string> changes = new("--changes")
    {
        Description = "Closures and tolls: a table of road, start_minute, end_minute, capacity_per_hour and toll.",
        HelpName = "file",
    };

    private readonly Option<double?> valueOfTime = Flags.Number(
        "--value-of-time", "What an hour of travel is worth. Default: the scenario's, or 15.31.", "amount");

    /// <summary>A command that has a <c>--value-of-time</c> of its own keeps it.</summary>
    public void AddTo(Command command)
    {
        command.Add(changes);
        if (command.Options.All(option => option.Name != valueOfTime.Name))
        {
            command.Add(valueOfTime);
        }
    }

    public IEnumerable<(string Name, string Value)> Given(ParseResult parsed) =>
        from option in (Option[])[changes, valueOfTime]
        let tokens = parsed.GetResult(option)?.Tokens
        where tokens is [_]
        select (option.Name, tokens[0].Value);

    /// <summary>A horizon that an import only estimated grows by the time that the changes take from a road.</summary>
    public Scenario Apply(ParseResult parsed, Scenario scenario, bool horizonIsEstimate)
    {
        var changed = parsed.GetValue(changes) is { } path
            ? ChangeTable.Apply(scenario, TextFile.FromPath(path), horizonIsEstimate)
            : scenario;
        var valued = parsed.GetResult(valueOfTime) is not null && parsed.GetValue(valueOfTime) is { } perHour
            ? changed.WithValueOfTime(perHour)
            : changed;
        return valued.With(ClosureWording.Notes(valued));
    }
}
