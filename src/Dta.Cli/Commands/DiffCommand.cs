using System.CommandLine;

namespace Dta.Cli;

internal sealed class DiffCommand : ICommand
{
    public Command Create(Terminal terminal)
    {
        var before = new Argument<string>("before") { Description = "A result folder." };
        var after = new Argument<string>("after") { Description = "The result folder to compare with it." };
        var folder = new Option<string>("--out")
        {
            Description = "The folder for the tables and report.html. Without it, only the totals are printed.",
            HelpName = "dir",
        };
        var command = new Command("diff", "Compare two results: total time, who gains and loses, and a map by road.")
        {
            before, after, folder,
        };
        command.SetAction(parsed =>
        {
            var diff = ResultDiff.Load(parsed.GetRequiredValue(before), parsed.GetRequiredValue(after));
            var output = parsed.GetValue(folder);
            if (output is not null)
            {
                diff.Save(output);
            }

            terminal.Out.WriteLine(diff);
            terminal.Out.WriteLine(output is null
                ? "Add --out DIR for the tables and a map."
                : $"The diff is in {output}; open report.html there.");
            return ExitStatus.Done;
        });
        return command;
    }
}
