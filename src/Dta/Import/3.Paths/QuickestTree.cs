using System.Runtime.CompilerServices;

namespace Dta.Import;

/// <summary>
/// The quickest way from every link to one zone, by Dijkstra's search backwards over links. A shut turn costs more
/// than any path without one.
/// </summary>
internal sealed class QuickestTree(TurnGraph turns, double[] linkSeconds)
{
    private readonly double penalty = 1 + linkSeconds.Sum();
    private readonly double[] cost = new double[linkSeconds.Length];
    private readonly Onward[] onward = new Onward[linkSeconds.Length];
    private readonly PriorityQueue<int, double> queue = new();

    /// <summary>The links that lead to the zone, nearest first.</summary>
    public List<int> Reached { get; } = [];

    /// <summary>The link to take after one that was reached; -1 at the zone.</summary>
    public int Next(int link) => onward[link].Link;

    public bool TurnsAsLastResort(int link) => onward[link].IsLastResort;

    /// <summary>From the start of a link to the zone; infinite for -1.</summary>
    public double SecondsFrom(int link) => link < 0 ? double.PositiveInfinity : onward[link].Seconds;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Towards(Zone zone)
    {
        Array.Fill(cost, double.PositiveInfinity);
        Reached.Clear();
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

            Reached.Add(link);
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

    /// <summary>The link by which trips from a zone set out; -1 if they have no way.</summary>
    public int FirstLink(Zone origin)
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
