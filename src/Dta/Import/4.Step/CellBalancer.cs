using System.Runtime.CompilerServices;

namespace Dta.Import;

/// <summary>
/// Gives each link a whole number of cells, perhaps none, so that the sampled routes keep their times. It is least
/// squares in whole numbers: links are rounded one by one, each making up for those before it, and then cells are
/// added, taken away or moved to a neighbour for as long as that helps.
/// </summary>
internal sealed class CellBalancer
{
    /// <summary>The weight of all ways on from links, where the trips' routes have 1.</summary>
    private const double DetourWeight = 0.3;

    /// <summary>What a link's own error weighs, as a part of its routes'. It keeps cells where their road is.</summary>
    private const double OwnWeight = 0.05;

    private const int MostSweeps = 12;

    /// <summary>Links with no cell join all cells before them to all after them: this many pairs at most.</summary>
    private const int MostJoins = 2500;

    private readonly OpenTurns turns;
    private readonly List<SampledRoute> routes;
    private readonly RoadNetwork network;

    /// <summary>By link: the routes that take it.</summary>
    private readonly int[][] routesOn;

    /// <summary>By route. A second off counts for more on a short one.</summary>
    private readonly double[] weight;

    /// <summary>By link: the weight of its routes; and by its turns, the weight of the routes that take them.</summary>
    private readonly double[] linkWeight;
    private readonly double[][] turnWeight;
    private readonly int[] heaviestFirst;

    public CellBalancer(RoadNetwork network, OpenTurns turns, FreeFlowPaths paths)
    {
        (this.network, this.turns, routes) = (network, turns, paths.Routes);
        var (trips, detour) =
            (routes.Sum(route => route.Trips), DetourWeight / routes.Count(route => route.Trips == 0));
        var shortest = 1 + (paths.MeanSeconds / 4);

        // Single precision drops the last digits, which would let the scale of the demand break ties.
        weight = [.. routes.Select(route =>
            (double)(float)((route.Trips > 0 ? route.Trips / trips : detour) / (shortest + route.Seconds)))];
        linkWeight = new double[network.Links.Count];
        turnWeight = Array.ConvertAll(turns.After, after => new double[after.Length]);
        routesOn = Index();
        heaviestFirst = [.. Enumerable.Range(0, linkWeight.Length)
            .Where(link => linkWeight[link] > 0 && network.Links[link].HasCells)
            .OrderByDescending(link => linkWeight[link])];
    }

    /// <summary>By link: its cells. A link on no route is rounded by itself.</summary>
    /// <param name="stepSeconds">The step.</param>
    /// <param name="needsCell">By link.</param>
    /// <param name="stretch">A factor on the routes' times.</param>
    /// <param name="start">Cells to improve on; null to start afresh.</param>
    public int[] Cut(double stepSeconds, bool[] needsCell, double stretch, int[]? start = null) =>
        new Search(this, stepSeconds, needsCell, stretch).Run(start);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[][] Index()
    {
        var counts = new int[linkWeight.Length];
        foreach (var route in routes)
        {
            foreach (var link in route.Links.AsSpan())
            {
                counts[link]++;
            }
        }

        var index = Array.ConvertAll(counts, count => new int[count]);
        for (var route = 0; route < routes.Count; route++)
        {
            var before = -1;
            foreach (var link in routes[route].Links.AsSpan())
            {
                index[link][--counts[link]] = route;
                linkWeight[link] += weight[route];
                if (before >= 0 && Array.IndexOf(turns.After[before], link) is var turn and >= 0)
                {
                    turnWeight[before][turn] += weight[route];
                }

                before = link;
            }
        }

        return index;
    }

    /// <summary>One balancing. Times are in steps.</summary>
    private sealed class Search(CellBalancer of, double stepSeconds, bool[] needsCell, double stretch)
    {
        private readonly double[] exact = [.. of.network.Links.Select(link => link.Seconds / stepSeconds)];
        private readonly double[] cells = [.. of.network.Links.Select(link => link.Seconds / stepSeconds)];

        /// <summary>By route: its cells less its time.</summary>
        private readonly double[] excess = [.. of.routes.Select(route => (1 - stretch) * route.Seconds / stepSeconds)];

        private readonly int[] visited = new int[of.linkWeight.Length];
        private readonly Stack<int> waiting = [];
        private int visit;

        public int[] Run(int[]? start)
        {
            var isBalanced = of.heaviestFirst.ToHashSet();
            for (var link = 0; link < cells.Length; link++)
            {
                var least = needsCell[link] ? 1 : 0;
                if (start is not null || !isBalanced.Contains(link) || exact[link] < least)
                {
                    Set(link, Math.Max(least, start?[link] ?? of.network.Links[link].RoundedCells(stepSeconds)));
                }
            }

            foreach (var link in start is null ? of.heaviestFirst : [])
            {
                var best = Math.Round(cells[link] - (Slope(link) / Curvature(link)));
                best = Math.Clamp(best, Fewest(link), Most(link));
                Set(link, best == 0 && !CanPassOver(link) ? 1 : best);
            }

            for (var (sweep, changed) = (0, true); changed && sweep < MostSweeps; sweep++)
            {
                changed = false;
                foreach (var link in of.heaviestFirst)
                {
                    changed |= Improve(link);
                }
            }

            return Array.ConvertAll(cells, count => (int)count);
        }

        // A link may give up one cell more than rounding would take, to pay for short ones that need theirs.
        private double Fewest(int link) => Math.Max(needsCell[link] ? 1 : 0, Math.Ceiling(exact[link] - 1.75));

        private double Most(int link) => Math.Max(1, Math.Floor(exact[link] + 1));

        /// <summary>Half the derivative of the squared error by a link's cells.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private double Slope(int link)
        {
            var slope = OwnWeight * of.linkWeight[link] * (cells[link] - exact[link]);
            var weight = of.weight;
            foreach (var route in of.routesOn[link])
            {
                slope += weight[route] * excess[route];
            }

            return slope;
        }

        private double Curvature(int link) => (1 + OwnWeight) * of.linkWeight[link];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Set(int link, double count)
        {
            var change = count - cells[link];
            cells[link] = count;
            foreach (var route in change == 0 ? [] : of.routesOn[link])
            {
                excess[route] += change;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private bool Improve(int link)
        {
            var (slope, curvature) = (Slope(link), Curvature(link));
            var noise = 1e-9 * curvature;
            if (2 * Math.Abs(slope) > curvature + noise && Allows(link, -Math.Sign(slope)))
            {
                Set(link, cells[link] - Math.Sign(slope));
                return true;
            }

            for (var turn = 0; turn < of.turns.After[link].Length; turn++)
            {
                var (next, shared) = (of.turns.After[link][turn], of.turnWeight[link][turn]);
                if (shared > 0 && of.network.Links[next].HasCells && slope - Slope(next) is var difference
                    && 2 * Math.Abs(difference) > curvature + Curvature(next) - (2 * shared) + noise
                    && Math.Sign(difference) is var moved && Allows(link, -moved) && Allows(next, moved))
                {
                    Set(link, cells[link] - moved);
                    Set(next, cells[next] + moved);
                    return true;
                }
            }

            return false;
        }

        private bool Allows(int link, int change) => cells[link] + change is var count
            && count >= Fewest(link) && count <= Most(link) && (count > 0 || CanPassOver(link));

        private bool CanPassOver(int link) => Ends(link, of.turns.Before) * Ends(link, of.turns.After) <= MostJoins;

        /// <summary>
        /// The links with cells that a link reaches over those with none; many if the search runs long.
        /// </summary>
        private long Ends(int link, int[][] neighbours)
        {
            var (ends, passed) = (1L, 0);
            visited[link] = ++visit;
            waiting.Clear();
            waiting.Push(link);
            while (waiting.TryPop(out var reached) && ++passed < MostJoins / 4)
            {
                foreach (var other in neighbours[reached])
                {
                    if (visited[other] != visit && cells[other] > 0)
                    {
                        ends++;
                    }
                    else if (visited[other] != visit)
                    {
                        waiting.Push(other);
                    }

                    visited[other] = visit;
                }
            }

            return passed < MostJoins / 4 ? ends : MostJoins + 1;
        }
    }
}
