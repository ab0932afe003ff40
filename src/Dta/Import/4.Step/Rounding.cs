namespace Dta.Import;

/// <summary>What whole steps do to free-flow times and to the waits at signals.</summary>
internal static class Rounding
{
    /// <summary>An error in trip times past this is a warning, and not only a fact of the import.</summary>
    private const double Notable = 0.05;

    /// <summary>A link counts once for each trip on it.</summary>
    public static TimeError OfLinks(RoadNetwork network, FreeFlowPaths paths, Cutting cutting)
    {
        var hasTrips = paths.Load.Any(load => load > 0);
        return TimeError.Of(network.Links.Select((link, number) =>
            (hasTrips ? paths.Load[number] : 1, cutting.Seconds(number), link.Seconds)));
    }

    /// <summary>The mean error in the waits at signals, where one whose cycle cannot be held has no wait.</summary>
    public static double OfWaits(RoadNetwork network, FreeFlowPaths paths, double stepSeconds)
    {
        var waits = network.Greens.ToDictionary(green => green, green => green.InSteps(stepSeconds)?.MeanWait ?? 0);

        // A signal that no trip passes still counts a little, for detours and for networks with no demand.
        var unused = 1e-9 + (0.1 * paths.Load.DefaultIfEmpty().Average());
        return TimeError.Of(
            from control in network.Controls
            let green = control.Value.Green
            where green is not null
            select (unused + paths.Load[control.Key.From], stepSeconds * waits[green], green.MeanWait)).Mean;
    }

    public static ImportCounts Report(
        ImportJob job, TripsOnRoads trips, Cutting cutting, Scenario scenario, ImportCounts counts)
    {
        var (network, step) = (trips.Network, cutting.StepSeconds);
        var ofLinks = OfLinks(network, trips.Paths, cutting);
        var ofTrips = scenario.Demand.Count > 0 ? OfTrips(trips, scenario) : ofLinks;
        var rounded = network.Links.Index()
            .Where(link => Math.Abs(cutting.Seconds(link.Index) - link.Item.Seconds) > 1e-6 * step).ToArray();
        if (rounded.Length > 0)
        {
            var text = $"Links rounded to whole steps of {step:0.###} s: {rounded.Length:N0}, of which "
                + $"{rounded.Count(link => cutting.Cells[link.Index] == 0):N0} have no cell of their own. Free-flow "
                + $"times are off by {100 * ofTrips.Mean:0.#}% trip by trip, and by "
                + $"{100 * ofTrips.Net:+0.#;-0.#;0}% in all.";
            if (ofTrips.Mean > Notable)
            {
                job.Notes.Warn($"{text} A shorter {Spelled.StepSeconds} lessens this.");
            }
            else
            {
                job.Notes.Assume(text);
            }
        }

        if (network.Links.Where((link, number) => !link.HasCells && cutting.Cells[number] == 0).Count()
            is var instant and > 0)
        {
            job.Notes.Assume($"Zone connectors that take no time get no cells: {instant:N0}.");
        }

        if (OfWaits(network, trips.Paths, step) is var ofWaits and > 0.005)
        {
            job.Notes.Warn(
                $"Signals keep their capacities, but whole steps change the waits at them by {100 * ofWaits:0.#}%.");
        }

        return counts with
        {
            RoundedLinks = rounded.Length,
            LinksShorterThanStep = rounded.Count(link => link.Item.Seconds < step),
            RoundingError = ofLinks.Mean,
            TripTimeError = ofTrips.Mean,
            RoundingBias = ofTrips.Net,
        };
    }

    /// <summary>Every trip on the scenario's quickest route, without its step in the source.</summary>
    private static TimeError OfTrips(TripsOnRoads trips, Scenario scenario)
    {
        var (core, paths, zones) = (scenario.Core, trips.Paths, trips.Network.Zones);
        var waysTo = core.Sinks.Index().ToDictionary(sink => sink.Item, sink => core.Ways[sink.Index].Moves);
        int[] sources = [.. zones.Select(zone => scenario.CellNumbers[ZoneDemand.SourceId(zone)])];
        var moves = zones.Select(zone => waysTo.GetValueOrDefault(scenario.CellNumbers[ZoneDemand.SinkId(zone)]))
            .ToArray();
        return TimeError.Of(paths.Pairs.Index()
            .Where(pair => paths.Serves(pair.Index) && moves[pair.Item.Destination] is not null)
            .Select(pair => (
                pair.Item.Trips,
                (moves[pair.Item.Destination]![sources[pair.Item.Origin]] - 1) * scenario.StepSeconds,
                paths.PairSeconds[pair.Index])));
    }
}
