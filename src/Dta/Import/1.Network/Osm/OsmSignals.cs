namespace Dta.Import;

/// <summary>
/// Finds the junctions that have signals. Maps put a signal on the junction or at the stop lines before it, and draw
/// the crossing of two divided roads as four junctions, at which a car stops once.
/// </summary>
internal sealed class OsmSignals(ImportJob job, RoadNetwork network, OsmStreets streets)
{
    public const double DefaultCycleSeconds = 90;

    /// <summary>A signal is this near its junction, and the parts of a junction to each other.</summary>
    private const double NearMeters = 40;

    private readonly int[][] entering = network.LinksByNode(link => link.To);
    private readonly int[][] leaving = network.LinksByNode(link => link.From);

    public void Apply(Dictionary<long, OsmTags> nodeTags)
    {
        var signals = Enumerable.Range(0, network.Links.Count).SelectMany(link => Signals(link, nodeTags))
            .GroupBy(signal => signal.Node)
            .Select(signal => signal.MinBy(found => found.Meters))
            .ToArray();
        var junctions = signals.Where(signal => signal.Junction >= 0).Select(signal => signal.Junction).ToHashSet();
        foreach (var lone in signals.Where(signal => signal.Junction < 0))
        {
            job.Notes.Tally("Signals that are at no junction, as for a crosswalk, left out", $"node {lone.Node}");
        }

        var cycle = job.Options.DefaultSignalCycleSeconds ?? DefaultCycleSeconds;
        var crossings = Crossings(junctions).ToArray();
        var approaches = crossings.Select(
            parts => parts.SelectMany(node => entering[node]).Where(link => !parts.Contains(Behind(link))));
        DefaultSignals.Time(network, approaches, cycle);
        if (crossings.Length > 0)
        {
            job.Notes.Assume(
                $"The map has no signal timings. Its {crossings.Length:N0} junctions with signals "
                + $"{DefaultSignals.Describe(cycle)} ({Spelled.SignalCycle}).");
        }
    }

    /// <summary>The signals that face a link's traffic, each with the junction that is near ahead, or -1.</summary>
    private IEnumerable<(long Node, int Junction, double Meters)> Signals(int link, Dictionary<long, OsmTags> nodeTags)
    {
        var (_, nodes, isForward) = streets.Stretches[link];
        for (var at = 1; at < nodes.Length; at++)
        {
            if (nodeTags.TryGetValue(nodes[at], out var tags) && tags.IsSignal
                && (tags["traffic_signals:direction"] ?? tags["direction"]) != (isForward ? "backward" : "forward"))
            {
                var (junction, meters) = Follow(link, streets.Meters(nodes.AsSpan(at)), ahead: true);
                yield return (nodes[at], junction, meters);
            }
        }
    }

    /// <summary>Groups the junctions that are parts of one.</summary>
    private IEnumerable<HashSet<int>> Crossings(HashSet<int> junctions)
    {
        var neighbours = junctions.SelectMany(node => entering[node].Select(link => (node, other: Behind(link))))
            .Where(pair => junctions.Contains(pair.other))
            .SelectMany(pair => ((int, int)[])[pair, (pair.other, pair.node)])
            .ToLookup(pair => pair.Item1, pair => pair.Item2);
        var seen = new HashSet<int>();
        foreach (var first in junctions.Order().Where(seen.Add))
        {
            List<int> parts = [first];
            for (var at = 0; at < parts.Count; at++)
            {
                parts.AddRange([.. neighbours[parts[at]].Where(seen.Add)]);
            }

            yield return [.. parts];
        }
    }

    private int Behind(int link) => Follow(link, network.Links[link].Meters ?? 0, ahead: false).Junction;

    /// <summary>The next junction along a road, past the nodes where one way only continues another.</summary>
    private (int Junction, double Meters) Follow(int link, double meters, bool ahead)
    {
        while (meters <= NearMeters)
        {
            var road = network.Links[link];
            var (node, back) = ahead ? (road.To, road.From) : (road.From, road.To);
            var ends = entering[node].Select(other => network.Links[other].From)
                .Union(leaving[node].Select(other => network.Links[other].To));
            if (ends.Count() > 2)
            {
                return (node, meters);
            }

            link = (ahead ? leaving : entering)[node]
                .FirstOrDefault(next => (ahead ? network.Links[next].To : network.Links[next].From) != back, -1);
            meters += link < 0 ? double.PositiveInfinity : network.Links[link].Meters ?? 0;
        }

        return (-1, meters);
    }
}
