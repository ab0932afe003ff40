using System.Runtime.CompilerServices;

namespace Dta.Import.Cells;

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

    public double LongestSeconds => PairSeconds.Where(double.IsFinite).DefaultIfEmpty().Max();

    public bool Serves(int pair) => double.IsFinite(PairSeconds[pair]);

    public static FreeFlowPaths Find(RoadNetwork network, TurnGraph turns, IReadOnlyList<ZonePair> pairs)
    {
        var all = new FreeFlowPaths(network.Links.Count, pairs, new double[pairs.Count]);
        var groups = Enumerable.Range(0, pairs.Count).GroupBy(pair => pairs[pair].Destination).ToArray();
        var parts = new FreeFlowPaths[Parts];
        Parallel.For(0, Parts, part =>
        {
            parts[part] = new FreeFlowPaths(network.Links.Count, pairs, all.PairSeconds);
            var search = new Search(network, turns);
            for (var group = part; group < groups.Length; group += Parts)
            {
                search.Towards(network.Zones[groups[group].Key]);
                search.Assign(groups[group], parts[part]);
            }
        });
        foreach (var part in parts)
        {
            all.NeededTurns.AddRange(part.NeededTurns);
            for (var link = 0; link < all.Load.Length; link++)
            {
                all.Load[link] += part.Load[link];
                all.Destinations[link] += part.Destinations[link];
            }
        }

        return all;
    }

    /// <summary>Dijkstra's search backwards over links. A shut turn costs more than any path without one.</summary>
    private sealed class Search(RoadNetwork network, TurnGraph turns)
    {
        private readonly double[] linkSeconds = [.. network.Links.Select(link => link.Seconds)];
        private readonly double penalty = 1 + network.Links.Sum(link => link.Seconds);
        private readonly double[] cost = new double[network.Links.Count];
        private readonly double[] load = new double[network.Links.Count];
        private readonly Onward[] onward = new Onward[network.Links.Count];
        private readonly List<int> settled = [];
        private readonly PriorityQueue<int, double> queue = new();

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Towards(Zone zone)
        {
            Array.Fill(cost, double.PositiveInfinity);
            settled.Clear();
            foreach (var link in zone.Nodes.SelectMany(node => turns.Entering[node]))
            {
                onward[link] = new Onward(-1, false, linkSeconds[link]);
                queue.Enqueue(link, cost[link] = linkSeconds[link]);
            }

            while (queue.TryDequeue(out var link, out var reached))
            {
                if (reached > cost[link])
                {
                    continue;
                }

                settled.Add(link);
                foreach (var (before, isLastResort) in turns.Before[link])
                {
                    var total = reached + linkSeconds[before] + (isLastResort ? penalty : 0);
                    if (total < cost[before])
                    {
                        onward[before] = new Onward(link, isLastResort, onward[link].Seconds + linkSeconds[before]);
                        queue.Enqueue(before, cost[before] = total);
                    }
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Assign(IEnumerable<int> pairs, FreeFlowPaths result)
        {
            foreach (var pair in pairs)
            {
                var first = FirstLink(network.Zones[result.Pairs[pair].Origin]);
                result.PairSeconds[pair] = first < 0 ? double.PositiveInfinity : onward[first].Seconds;
                if (first >= 0)
                {
                    load[first] += result.Pairs[pair].Trips;
                }
            }

            for (var position = settled.Count - 1; position >= 0; position--)
            {
                var link = settled[position];
                if (load[link] == 0)
                {
                    continue;
                }

                result.Load[link] += load[link];
                result.Destinations[link]++;
                if (onward[link].Link >= 0)
                {
                    load[onward[link].Link] += load[link];
                }

                if (onward[link].IsLastResort)
                {
                    result.NeededTurns.Add(new Turn(link, onward[link].Link));
                }

                load[link] = 0;
            }
        }

        private int FirstLink(Zone origin)
        {
            var (best, least) = (-1, double.PositiveInfinity);
            foreach (var node in origin.Nodes)
            {
                foreach (var link in turns.Leaving[node])
                {
                    (best, least) = cost[link] < least ? (link, cost[link]) : (best, least);
                }
            }

            return best;
        }

        private readonly record struct Onward(int Link, bool IsLastResort, double Seconds);
    }
}
