using Dta.Tests;

namespace Dta.Benchmarks;

/// <summary>
/// A generated region of 12,000 links, 1,100 zones and 230,000 trips, and a tenth of it. The arguments pick sizes
/// (<c>tenth</c>, <c>whole</c>) and commands, and a number is the time limit in seconds.
/// </summary>
internal sealed class RegionSuite : ISuite
{
    private static readonly (string Name, int Divisor)[] Sizes = [("tenth", 10), ("whole", 1)];
    private static readonly string[] Commands = ["simulate", "solve", "equilibrium"];

    public string Name => "region";

    public void Run(string[] arguments)
    {
        var limit = arguments.FirstOrDefault(argument => argument.All(char.IsAsciiDigit)) ?? "30";
        IEnumerable<string> Picked(string[] all) => all.Intersect(arguments).Any() ? all.Intersect(arguments) : all;
        var sizes = Picked([.. Sizes.Select(size => size.Name)]).ToArray();
        Measurement.Header("Size", "Command", "Whole command, s", "Peak, MB", "Outcome");
        foreach (var (name, divisor) in Sizes.Where(size => sizes.Contains(size.Name)))
        {
            using var folder = new ScratchFolder();
            new GeneratedRegion(12_000 / divisor, 1_100 / divisor).Write(folder, 230_000.0 / divisor);
            Measurement.Row(name, "import", "", "", Describe(Importer.Read(folder.Path)));
            foreach (var command in Picked(Commands))
            {
                Measurement.Row([name, command, .. Try(command, folder.Path, limit)]);
            }
        }
    }

    private static string Describe(ImportResult import)
    {
        var (counts, scenario) = (import.Counts, import.Scenario);
        return $"{counts.Links:N0} links, {counts.Zones:N0} zones, {counts.Trips:N0} trips: {scenario.Cells.Count:N0} "
            + $"cells, {scenario.Connectors.Count:N0} connectors, {scenario.Steps:N0} steps of "
            + $"{scenario.StepSeconds} s; free-flow times {counts.RoundingBias:+0.0%;-0.0%;0%} in all, "
            + $"{counts.TripTimeError:0.0%} trip by trip";
    }

    private static string[] Try(string command, string folder, string limit)
    {
        try
        {
            string[] limits = command == "simulate" ? [] : ["--time-limit", limit];
            var run = Measurement.Of([command, folder, "--summary-only", .. limits]);
            var gap = double.IsNaN(run["gap"]) ? run["relativeGap"] : run["gap"];
            var search = double.IsNaN(gap) ? "" : $"; gap {gap:0.00%} after {run["iterations"]:N0} iterations";
            return
            [
                $"{run.WallSeconds:0.0}",
                $"{run.PeakMegabytes:N0}",
                $"{run["totalTravelTimeHours"]:N0} h, {run["unfinishedTrips"]:N0} trips unfinished{search}",
            ];
        }
        catch (InvalidOperationException failure)
        {
            return ["", "", $"No result: {failure.Message.TrimEnd().Split('\n')[^1]}"];
        }
    }
}
