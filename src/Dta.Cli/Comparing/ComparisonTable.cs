using Dta.Tables;

namespace Dta.Cli.Comparing;

/// <summary>The methods side by side, each measured against the best bound that any of them proved.</summary>
internal sealed class ComparisonTable(Scenario scenario, IReadOnlyList<Entry> entries)
{
    private const string FileName = "compare.csv";

    private static readonly string[] Columns =
    [
        "method", "status", "total_travel_time_hours", "routing_only_hours", "completed_trips", "queue_hours", "gap",
        "seconds", "peak_memory_mb", "note",
    ];

    private readonly Entry? prover = entries.Where(entry => entry.Figures?.LowerBoundHours is not null)
        .MaxBy(entry => entry.Figures!.LowerBoundHours);

    /// <summary>Refuses a folder in which the table would replace a file of another kind.</summary>
    public static void CheckFolder(string folder)
    {
        var path = Path.Combine(folder, FileName);
        if (string.IsNullOrWhiteSpace(folder))
        {
            throw new InputException("--out", "It is blank.", "Name a folder for the results.");
        }

        if (Directory.Exists(path)
            || (File.Exists(path) && File.ReadLines(path).FirstOrDefault() != string.Join(',', Columns)))
        {
            throw new InputException(path, "It is not an earlier comparison.", "Move it, or name another folder.");
        }
    }

    public void Print(TextWriter output)
    {
        string[][] rows =
        [
            ["Method", "Travel time", "Routing only", "Completed", "In queues", "Gap", "Run time", "Memory", "Status"],
            .. entries.Select(Cells),
        ];
        var widths = rows[0].Select((_, column) => rows.Max(row => row[column].Length)).ToArray();
        output.WriteLine($"{scenario.Name}: {scenario.Trips:#,0.#} trips.");
        foreach (var row in rows)
        {
            var numbers = row[1..^1].Select((text, column) => text.PadLeft(widths[column + 1]));
            output.WriteLine(string.Join("  ", [row[0].PadRight(widths[0]), .. numbers, row[^1]]));
        }

        output.WriteLine(prover is null
            ? "None of these methods proves a bound. Add auto to --methods to get gaps."
            : $"Gaps are to {ResultWording.Hours(prover.Figures!.LowerBoundHours!.Value)}, which no plan can beat, "
                + $"as {prover.Contender.Name} proved.");
        output.WriteLine(
            "Routing only holds no vehicle back. Memory is the peak of each method's own process, runtime included.");
        foreach (var entry in entries)
        {
            if (Note(entry) is { } note)
            {
                output.WriteLine($"{entry.Contender.Name}: {note}");
            }
        }
    }

    public void Save(string folder) => SafeFile.Write(Path.Combine(folder, FileName), stream =>
    {
        using var table = new CsvWriter(stream, CsvAudience.People, Columns);
        foreach (var entry in entries)
        {
            table.Text(entry.Contender.Name).Text(Status(entry));
            double?[] numbers = entry.Figures is { } run
                ?
                [
                    run.Hours, run.RoutingOnlyHours, run.CompletedTrips, run.QueueHours, Gap(run), run.Seconds,
                    run.PeakBytes / 1e6,
                ]
                : new double?[7];
            Array.ForEach(numbers, number => table.Number(number ?? double.NaN, 6));
            table.Text(Note(entry)).EndRow();
        }
    });

    private static string Status(Entry entry) => entry.Figures?.Status ?? "no result";

    private static string? Note(Entry entry) =>
        entry.Figures is { UnfinishedTrips: > 0 and var left }
            ? $"{left:#,0.###} trips are unfinished at the horizon, which flatters its total."
            : entry.Refusal;

    private double? Gap(Figures run) =>
        prover?.Figures!.LowerBoundHours is { } bound ? Core.Certificate.gap(run.Hours, bound) : null;

    private string[] Cells(Entry entry) =>
    [
        entry.Contender.Name,
        .. entry.Figures is { } run
            ?
            [
                ResultWording.Hours(run.Hours),
                ResultWording.Hours(run.RoutingOnlyHours),
                $"{run.CompletedTrips:N1}",
                ResultWording.Hours(run.QueueHours),
                Gap(run) is { } gap ? ResultWording.Percent(gap) : "-",
                $"{run.Seconds:0.00} s",
                MemoryGuard.Size(run.PeakBytes),
            ]
            : Enumerable.Repeat("-", 7),
        Status(entry),
    ];
}
