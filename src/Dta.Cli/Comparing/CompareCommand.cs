using System.CommandLine;
using System.Globalization;

namespace Dta.Cli.Comparing;

internal sealed class CompareCommand : ICommand
{
    private const double UsualTimeLimit = 120;

    private readonly ScenarioArgument scenario = new();
    private readonly Option<string> methods = new("--methods")
    {
        Description = $"Which to run, joined by commas. Default: {string.Join(',', Contender.Names)}.",
        HelpName = "list",
    };

    private readonly Option<string> folder = new("--out")
    {
        Description = "Also write compare.csv here, and a result folder for each method.",
        HelpName = "dir",
    };

    private readonly Option<double?> timeLimit =
        Flags.Number("--time-limit", $"For each method. Default: {UsualTimeLimit}.", "seconds");
    private readonly Option<int?> threads = Flags.Whole("--threads", "Threads to use. Default: one per core.");
    private readonly Option<bool> summaryOnly =
        new("--summary-only") { Description = "Skip the result folders' large files." };

    /// <summary>How this command starts itself for one method.</summary>
    private readonly Option<string> worker = new("--as-worker") { Hidden = true };

    public Command Create(Terminal terminal)
    {
        var command = new Command("compare", "Run every method on one scenario, and set the results side by side.")
        {
            methods, folder, timeLimit, threads, summaryOnly, worker,
        };
        scenario.AddTo(command);
        command.SetAction(parsed =>
        {
            var limits = new SolveOptions
            {
                TimeLimit = TimeSpan.FromSeconds(Math.Clamp(parsed.GetValue(timeLimit) ?? UsualTimeLimit, -1e9, 1e9)),
                Threads = parsed.GetValue(threads),
            };
            var faults = new FaultList();
            limits.Check(faults);
            var contenders = Contenders(parsed.GetValue(methods), faults);
            faults.ThrowIfAny();
            var loaded = scenario.Load(parsed, terminal);
            return Contender.Named(parsed.GetValue(worker)) is { } only
                ? Worker.Serve(only, loaded, limits, parsed.GetValue(folder), parsed.GetValue(summaryOnly), terminal)
                : Compare(parsed, terminal, loaded, contenders, limits);
        });
        return command;
    }

    private static Contender[] Contenders(string? list, FaultList faults)
    {
        var words = list?.Split(',', StringSplitOptions.TrimEntries) ?? [.. Contender.Names];
        foreach (var word in words.Where(word => Contender.Named(word) is null))
        {
            faults.Add(
                "--methods", $"\"{word}\" is unknown.", $"Use any of {string.Join(", ", Contender.Names)}.");
        }

        return [.. words.Select(Contender.Named).OfType<Contender>().Distinct()];
    }

    private int Compare(
        ParseResult parsed, Terminal terminal, Scenario loaded, Contender[] contenders, SolveOptions limits)
    {
        var output = parsed.GetValue(folder);
        string FolderOf(Contender contender) => Path.GetFullPath(Path.Combine(output!, contender.Name));
        if (output is not null)
        {
            ComparisonTable.CheckFolder(output);
            Array.ForEach(contenders, contender => ResultFolder.Check(FolderOf(contender)));
        }

        var entries = new List<Entry>();
        var scratch = Directory.CreateTempSubdirectory("dta-compare-");
        try
        {
            var file = Path.Combine(scratch.FullName, "scenario.json");
            loaded.Save(file);
            foreach (var contender in contenders.TakeWhile(_ => !terminal.Cancellation.IsCancellationRequested))
            {
                terminal.Error.WriteLine($"Running {contender.Name} ...");
                string[] arguments =
                [
                    "compare", file, worker.Name, contender.Name,
                    timeLimit.Name, limits.TimeLimit!.Value.TotalSeconds.ToString(CultureInfo.InvariantCulture),
                    .. limits.Threads is { } count ? [threads.Name, $"{count}"] : Array.Empty<string>(),
                    .. output is not null ? [folder.Name, FolderOf(contender)] : Array.Empty<string>(),
                    .. parsed.GetValue(summaryOnly) ? [summaryOnly.Name] : Array.Empty<string>(),
                ];
                entries.Add(Worker.Run(contender, arguments, terminal.Cancellation));
            }
        }
        finally
        {
            scratch.Delete(recursive: true);
        }

        var table = new ComparisonTable(loaded, entries);
        table.Print(terminal.Out);
        if (output is not null)
        {
            table.Save(output);
            terminal.Out.WriteLine($"The results are in {output}.");
        }

        var whole =
            entries.Count == contenders.Length && entries.All(entry => entry.Figures is { StoppedEarly: false });
        return whole ? ExitStatus.Done : ExitStatus.StoppedEarly;
    }
}
