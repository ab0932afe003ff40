namespace Dta.Import;

/// <summary>A link's last cell, and the links that it leads to.</summary>
internal sealed record LinkExit(string Cell, int[] Onward);

/// <summary>The cells by which a link is entered and left; none if it has no cells.</summary>
internal sealed record LinkEnds(string[] Entries, LinkExit[] Exits);

/// <summary>Joins cells at nodes, passing over the links that have none and recording that it did.</summary>
internal sealed class CellJoiner(RoadNetwork network, OpenTurns turns, LinkEnds[] ends)
{
    /// <summary>
    /// The quickest way between two cells, and one more that stays open if a road of the first is shut.
    /// </summary>
    private const int WaysKept = 2;

    private readonly ILookup<int, string> sinksAt = network.Zones
        .SelectMany(zone => zone.Nodes.Select(node => (node, sink: ZoneDemand.SinkId(zone))))
        .ToLookup(at => at.node, at => at.sink);

    public List<Connector> Connectors { get; } = [];

    public List<Traversal> Traversals { get; } = [];

    /// <summary>Connects a cell to the sinks at its node and to the links onward.</summary>
    public void Join(string cell, int[] onward, int? node, string? ownSink = null)
    {
        var ways = new OrderedDictionary<string, List<int[]>>();
        void Reach(IEnumerable<string> targets, int[] passed)
        {
            foreach (var target in targets.Where(target => target != cell && target != ownSink))
            {
                ways.TryAdd(target, []);
                Keep(ways[target], passed);
            }
        }

        Reach(node is { } end ? sinksAt[end] : [], []);
        var waysInto = new Dictionary<int, List<int[]>>();
        var waiting = new PriorityQueue<(int Link, int[] Passed), (double Seconds, int Order)>();
        var order = 0;
        waiting.EnqueueRange(onward.Select(link => ((link, Array.Empty<int>()), (0.0, order++))));
        while (waiting.TryDequeue(out var way, out var reached))
        {
            Reach(ends[way.Link].Entries, way.Passed);
            if (ends[way.Link].Entries.Length == 0
                && Keep(waysInto[way.Link] = waysInto.GetValueOrDefault(way.Link) ?? [], way.Passed))
            {
                int[] passed = [.. way.Passed, way.Link];
                var link = network.Links[way.Link];
                Reach(sinksAt[link.To], passed);
                waiting.EnqueueRange(
                    turns.After[way.Link].Select(next => ((next, passed), (reached.Seconds + link.Seconds, order++))));
            }
        }

        foreach (var (target, kept) in ways)
        {
            Connectors.Add(new Connector(cell, target));
            Traversals.AddRange(kept.Where(passed => passed.Length > 0).Select(passed =>
                new Traversal(cell, target, Array.ConvertAll(passed, link => network.Links[link].Road))));
        }
    }

    /// <summary>A later way is of use only if it avoids some link of the first.</summary>
    private static bool Keep(List<int[]> kept, int[] passed)
    {
        var isOfUse = kept.Count == 0 || (kept.Count < WaysKept && !kept[0].All(passed.Contains));
        if (isOfUse)
        {
            kept.Add(passed);
        }

        return isOfUse;
    }
}
