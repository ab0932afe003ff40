namespace Dta.Import.Cells;

/// <summary>The step length and the horizon, from the options or else from the network and its demand.</summary>
internal sealed record Clock(double StepSeconds, int Steps)
{
    /// <summary>The rounding error, in link times and in greens, that a default step may cause.</summary>
    private const double Tolerance = 0.15;

    private const double LongestAccurateStep = 60;

    /// <summary>Steps times (cell, destination) pairs in use: about the rows of flows.csv, and a simulation's time.</summary>
    private const double MostWork = 60e6;

    private static readonly double[] RoundSteps = [1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 40, 60, 90, 120, 180, 240, 300];

    public static Clock Choose(
        ImportJob job, RoadNetwork network, FreeFlowPaths paths, DepartureTimes departures, double? timeUnit)
    {
        var horizon = 60 * job.Options.HorizonMinutes ?? DefaultHorizon(job, network, paths, departures.EndSeconds);
        if (horizon < departures.EndSeconds - 1e-6)
        {
            throw new InputException(
                "--horizon-minutes",
                $"Trips depart for {departures.EndSeconds / 60:0.##} minutes, past the horizon of {horizon / 60:0.##}.",
                "Lengthen the horizon, or shorten --demand-minutes.");
        }

        var longest = paths.PairSeconds.Where(double.IsFinite).DefaultIfEmpty().Max();
        if (departures.EndSeconds + longest > horizon)
        {
            job.Notes.Warn(
                "Even on empty roads the last trips cannot finish within the horizon: that takes "
                + $"{Math.Ceiling((departures.EndSeconds + longest) / 60):N0} minutes (--horizon-minutes).");
        }

        var step = job.Options.StepSeconds ?? DefaultStep(job, network, paths, departures, horizon, timeUnit);
        var steps = Math.Ceiling(Math.Round(horizon / step, 9));
        var cells = network.Links.Sum(link => Math.Max(1, link.Seconds / step));
        if (steps > ScenarioLimits.Steps || cells > ScenarioLimits.Cells)
        {
            throw new InputException(
                job.Folder,
                $"A step of {step} s gives {cells:N0} cells and {steps:N0} steps; the limits are "
                + $"{ScenarioLimits.Cells:N0} and {ScenarioLimits.Steps:N0}.",
                "Use a longer --step-seconds, and check the links' times and units.");
        }

        return new Clock(step, (int)steps);
    }

    private static double DefaultStep(
        ImportJob job, RoadNetwork network, FreeFlowPaths paths, DepartureTimes departures, double horizon, double? timeUnit)
    {
        // Where times are whole numbers of an odd unit such as 36 s, that unit is exact.
        double[] exact = timeUnit is { } unit and >= 1 and <= LongestAccurateStep ? [unit] : [];
        var candidates = RoundSteps.Union(exact).Order().ToArray();
        var greens = network.Greens.ToArray();
        double Error(double step) => Math.Max(Rounding.OfLinks(network, paths, step).Error, Rounding.OfGreens(greens, step));
        var fine = candidates.Where(step => step <= Math.Min(LongestAccurateStep, departures.FinestSeconds / 2)).ToArray();
        var accurate = fine.LastOrDefault(step => Error(step) <= Tolerance, candidates[0]);
        accurate = fine.LastOrDefault(step => step >= accurate / 2 && Error(step) < 1e-6, accurate);

        double Work(double step) => horizon / step
            * network.Links.Select((link, number) => (paths.Destinations[number] + 4.0) * link.CellCount(step)).Sum();
        var chosen = candidates.FirstOrDefault(step => step >= accurate && Work(step) <= MostWork, candidates[^1]);
        job.Notes.Assume($"The step is {chosen:0.###} s, " + (
            chosen > accurate ? $"so that a network of this size runs quickly; {accurate:0.###} s would be more exact"
            : Error(chosen) < 1e-6 ? "which fits the network's times exactly"
            : Error(chosen) <= Tolerance ? $"the longest that keeps rounding within {100 * Tolerance:0}%"
            : "as the links are very short") + " (--step-seconds).");
        return chosen;
    }

    private static double DefaultHorizon(ImportJob job, RoadNetwork network, FreeFlowPaths paths, double demandEnd)
    {
        var greenShare = network.Controls.Where(control => control.Value.Green is { Share: > 0 })
            .GroupBy(control => control.Key.From)
            .ToDictionary(group => group.Key, group => group.Average(control => control.Value.Green!.Share));
        var busiest = network.Links
            .Select((link, number) => link.HasCells ? 3600 * paths.Load[number] / (link.Capacity * greenShare.GetValueOrDefault(number, 1)) : 0)
            .DefaultIfEmpty().Max();

        // Other routes relieve the busiest link, but nothing relieves the links of a zone.
        var forced = Math.Max(
            ZoneSeconds(network, paths, link => link.From, pair => pair.Origin),
            ZoneSeconds(network, paths, link => link.To, pair => pair.Destination));
        var queues = Math.Clamp(1.2 * busiest, demandEnd, Math.Max(3 * demandEnd, 2.5 * forced));
        var longest = paths.PairSeconds.Where(double.IsFinite).DefaultIfEmpty().Max();
        var minutes = 10 * Math.Ceiling(Math.Min(queues + (1.25 * longest) + 600, demandEnd + ClockText.Day) / 600);
        job.Notes.Assume(
            $"The horizon is {minutes:N0} minutes: the departures, "
            + (queues > demandEnd ? $"{(queues - demandEnd) / 60:N0} for queues to clear, " : "")
            + $"{longest / 60:N0} for the longest trip, and a margin (--horizon-minutes).");
        return 60 * minutes;
    }

    /// <summary>The longest that a zone needs to send, or to receive, its trips.</summary>
    private static double ZoneSeconds(RoadNetwork network, FreeFlowPaths paths, Func<RoadLink, int> end, Func<ZonePair, int> zoneOf)
    {
        var capacity = network.Links.ToLookup(end, link => link.Capacity);
        return paths.Pairs.Where((_, pair) => paths.Serves(pair))
            .AggregateBy(zoneOf, 0.0, (trips, pair) => trips + pair.Trips)
            .Select(zone => 3600 * zone.Value / network.Zones[zone.Key].Nodes.Sum(node => capacity[node].Sum()))
            .DefaultIfEmpty().Max();
    }
}
