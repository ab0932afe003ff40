namespace Dta.Cli;

/// <summary>A scenario and its import, in words.</summary>
internal static class ImportWording
{
    public static void WriteCounts(TextWriter output, Scenario scenario, ImportCounts? counts)
    {
        output.WriteLine(
            $"{Tables.TableReader.Shorten(scenario.Name, 80)} ({counts?.Format ?? ScenarioReader.Format})");
        void Line(string label, string text) => output.WriteLine($"  {label,-11}{text}");
        if (counts is not null)
        {
            var cars = counts.CarLinks == counts.Links ? "" : $" ({counts.CarLinks:N0} for cars)";
            var signals = counts.Signals > 0 ? $", {counts.Signals:N0} timed signals" : "";
            Line(
                "Network", $"{counts.Nodes:N0} nodes, {counts.Links:N0} links{cars}, {counts.Zones:N0} zones{signals}");
            Line("Link times", $"{Times(counts, 1)} s, least / median / most"
                + (counts.TimeUnitSeconds is { } unit and not 1 ? $" ({Times(counts, unit)} in the files' unit)" : ""));
            Line(
                "Demand",
                $"{Trips(counts.TotalTrips)} trips in {counts.PositivePairs:N0} zone pairs "
                + $"({counts.InterzonalPairs:N0} interzonal)");
            Line("", $"{Trips(counts.Trips)} loaded, {Trips(counts.IntrazonalTrips)} intrazonal, "
                + $"{Trips(counts.UnreachableTrips)} with no path ({counts.UnreachablePairs.Count:N0} pairs)");
        }

        Line("Scenario", $"{scenario.Cells.Count:N0} cells ({scenario.Core.Network.Signals.Length:N0} with a signal), "
            + $"{scenario.Connectors.Count:N0} connectors, {Trips(scenario.Trips)} trips in "
            + $"{scenario.Core.Pairs.Length:N0} OD pairs");
        Line(
            "Horizon",
            $"{scenario.Steps:N0} steps of {scenario.StepSeconds:0.###} s, "
            + $"{scenario.Steps * scenario.StepSeconds / 60:#,0.#} minutes");
    }

    /// <summary>The short form for runs, where <c>dta check</c> has headings.</summary>
    public static void WriteNotes(TextWriter output, InputNotes notes)
    {
        var assumed = notes.Assumptions.Select(text => $"Assumed: {text}");
        foreach (var line in assumed.Concat(notes.Warnings.Select(text => $"Warning: {text}")))
        {
            output.WriteLine(line);
        }

        if (notes.Unused.Count > 0)
        {
            output.WriteLine($"Unused: {string.Join("; ", notes.Unused)}");
        }
    }

    public static void WriteList(TextWriter output, string heading, IReadOnlyList<string> items)
    {
        if (items.Count > 0)
        {
            output.WriteLine();
            output.WriteLine(heading);
        }

        foreach (var item in items)
        {
            output.WriteLine($"  - {item}");
        }
    }

    public static string Trips(double trips) => $"{trips:#,0.####}";

    private static string Times(ImportCounts counts, double unit) =>
        $"{counts.ShortestLinkSeconds / unit:g6} / {counts.MedianLinkSeconds / unit:g6} / "
        + $"{counts.LongestLinkSeconds / unit:g6}";
}
