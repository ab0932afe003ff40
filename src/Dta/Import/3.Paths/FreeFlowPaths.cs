namespace Dta.Import;

/// <summary>Trips between two zones of the network.</summary>
internal readonly record struct ZonePair(int Origin, int Destination, double Trips);

/// <summary>
/// Every trip on its quickest path through empty roads. This shows which trips have no path, which shut turns they
/// need, and how much each link matters when a step and a horizon are chosen.
/// </summary>
internal sealed class FreeFlowPaths
{
    /// <summary>
    /// Work is cut into this many parts whatever the number of cores, so that sums come out the same.
    /// </summary>
    private const int Parts = 8;

    private FreeFlowPaths(int links, IReadOnlyList<ZonePair> pairs, double[] pairSeconds) =>
        (Load, Destinations, Pairs, PairSeconds) = (new double[links], new int[links], pairs, pairSeconds);

    public IReadOnlyList<ZonePair> Pairs { get; }

    /// <summary>By pair: the time of its path; infinite if it has none.</summary>
    public double[] PairSeconds { get; }

    /// <summary>By link: the trips that take it.</summary>
    public double[] Load { get; }

    /// <summary>By link: how many destinations those trips have.</summary>
    public int[] Destinations { get; }

    public List<Turn> NeededTurns { get; } = [];

    /// <summary>A sample of the paths, and of the ways on from links that no trip takes.</summary>
    public List<SampledRoute> Routes { get; } = [];

    /// <summary>The mean time of the trips that have a path; 0 if there are none.</summary>
    public double MeanSeconds
    {
        get
        {
            var served = Enumerable.Range(0, Pairs.Count).Where(Serves).ToArray();
            return served.Length == 0 ? 0
                : served.Sum(pair => Pairs[pair].Trips * PairSeconds[pair]) / served.Sum(pair => Pairs[pair].Trips);
        }
    }

    public double LongestSeconds => PairSeconds.Where(double.IsFinite).DefaultIfEmpty().Max();

    public bool Serves(int pair) => double.IsFinite(PairSeconds[pair]);

    public static FreeFlowPaths Find(RoadNetwork network, TurnGraph turns, IReadOnlyList<ZonePair> pairs)
    {
        var all = new FreeFlowPaths(network.Links.Count, pairs, new double[pairs.Count]);
        var groups = Enumerable.Range(0, pairs.Count).GroupBy(pair => pairs[pair].Destination).ToArray();
        var parts = new FreeFlowPaths[Math.Min(Parts, groups.Length)];
        var sampler = new RouteSampler(network, pairs, groups.Length);
        double[] seconds = [.. network.Links.Select(link => link.Seconds)];
        Parallel.For(0, parts.Length, part =>
        {
            parts[part] = new FreeFlowPaths(network.Links.Count, pairs, all.PairSeconds);
            var tree = new QuickestTree(turns, seconds);
            var load = new double[network.Links.Count];
            for (var group = part; group < groups.Length; group += Parts)
            {
                tree.Towards(network.Zones[groups[group].Key]);
                parts[part].Assign(tree, groups[group], network.Zones, load);
                parts[part].Routes.AddRange(sampler.From(tree, group, groups[group]));
            }
        });
        foreach (var part in parts)
        {
            all.NeededTurns.AddRange(part.NeededTurns);
            all.Routes.AddRange(part.Routes);
            for (var link = 0; link < all.Load.Length; link++)
            {
                all.Load[link] += part.Load[link];
                all.Destinations[link] += part.Destinations[link];
            }
        }

        return all;
    }

    private void Assign(QuickestTree tree, IEnumerable<int> pairs, List<Zone> zones, double[] load)
    {
        foreach (var pair in pairs)
        {
            var first = tree.FirstLink(zones[Pairs[pair].Origin]);
            PairSeconds[pair] = tree.SecondsFrom(first);
            if (first >= 0)
            {
                load[first] += Pairs[pair].Trips;
            }
        }

        for (var position = tree.Reached.Count - 1; position >= 0; position--)
        {
            var link = tree.Reached[position];
            if (load[link] == 0)
            {
                continue;
            }

            Load[link] += load[link];
            Destinations[link]++;
            if (tree.Next(link) is var next and >= 0)
            {
                load[next] += load[link];
                if (tree.TurnsAsLastResort(link))
                {
                    NeededTurns.Add(new Turn(link, next));
                }
            }

            load[link] = 0;
        }
    }
}
