using System.CommandLine;

namespace Dta.Cli;

internal sealed class ImportCommand : ICommand
{
    public Command Create(Terminal terminal)
    {
        var folder = new Argument<string>("folder") { Description = "A TNTP or GMNS folder." };
        var file = new Option<string>("--out")
        {
            Description = "The scenario file to write.",
            HelpName = "file",
            Required = true,
        };
        var command = new Command("import", "Turn a TNTP or GMNS folder into a scenario file.") { folder, file };
        var flags = new ImportFlags();
        flags.AddTo(command);
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(file);
            if (File.Exists(path) && Importer.Takes(path))
            {
                throw new InputException(
                    "--out", $"{path} is a network or demand file.", "Name a .json file, so that it is not lost.");
            }

            var import = Importer.Read(parsed.GetRequiredValue(folder), flags.Options(parsed));
            import.Scenario.Save(path);
            ImportWording.WriteCounts(terminal.Out, import.Scenario, import.Counts);
            ImportWording.WriteList(terminal.Out, "Assumed", import.Assumptions);
            ImportWording.WriteList(terminal.Out, "Warnings", import.Warnings);
            ImportWording.WriteList(terminal.Out, "Unused", import.Unused);
            terminal.Out.WriteLine();
            terminal.Out.WriteLine($"The scenario is in {path}.");
            return ExitStatus.Done;
        });
        return command;
    }
}
