namespace Dta.Import;

/// <summary>Links in driving order.</summary>
/// <param name="Links">Their numbers.</param>
/// <param name="Seconds">Their true free-flow time.</param>
/// <param name="Trips">The trips that it stands for; 0 for a way on from some link, which a detour might take.</param>
internal readonly record struct SampledRoute(ArraySegment<int> Links, double Seconds, double Trips);

/// <summary>Picks the routes whose times the cells must keep, few enough to balance a city in a moment.</summary>
internal sealed class RouteSampler(RoadNetwork network, IReadOnlyList<ZonePair> pairs, int destinations)
{
    private const int MostTripRoutes = 20_000;
    private const int WaysOnFromEachLink = 2;

    /// <summary>Longer routes are cut short, so that a chain of links does not cost the square of its length.</summary>
    private const int MostLinks = 300;

    private const double GoldenRatio = 0.6180339887498949;

    /// <summary>A pair with fewer trips than this is picked in proportion to them, and stands for this many.</summary>
    private readonly double quota = pairs.Count <= MostTripRoutes ? 0 : pairs.Sum(pair => pair.Trips) / MostTripRoutes;

    /// <summary>The routes to one destination, which has its number among all destinations.</summary>
    public IEnumerable<SampledRoute> From(QuickestTree tree, int destination, IEnumerable<int> itsPairs)
    {
        foreach (var pair in itsPairs.Where(pair => pair * GoldenRatio % 1 * quota <= pairs[pair].Trips))
        {
            if (tree.FirstLink(network.Zones[pairs[pair].Origin]) is var first and >= 0)
            {
                yield return Timed(tree, Follow(tree, first), Math.Max(quota, pairs[pair].Trips));
            }
        }

        var stride = Math.Max(1, destinations / WaysOnFromEachLink);
        var last = ArraySegment<int>.Empty;
        foreach (var link in tree.Reached)
        {
            if ((link + destination) % stride == 0)
            {
                last = last is [var next, ..] && next == tree.Next(link) ? Prepend(link, last) : Follow(tree, link);
                yield return Timed(tree, last, 0);
            }
        }
    }

    /// <summary>Along a chain of links, a way on is the one before and a link more, so they share an array.</summary>
    private static ArraySegment<int> Prepend(int link, ArraySegment<int> onward)
    {
        if (onward.Offset == 0)
        {
            var roomier = new int[2 * onward.Count];
            onward.CopyTo(roomier, onward.Count);
            onward = new ArraySegment<int>(roomier, onward.Count, onward.Count);
        }

        onward.Array![onward.Offset - 1] = link;
        return new ArraySegment<int>(onward.Array, onward.Offset - 1, Math.Min(MostLinks, onward.Count + 1));
    }

    private static int[] Follow(QuickestTree tree, int first)
    {
        Span<int> links = stackalloc int[MostLinks];
        var count = 0;
        for (var link = first; link >= 0 && count < MostLinks; link = tree.Next(link))
        {
            links[count++] = link;
        }

        return links[..count].ToArray();
    }

    private static SampledRoute Timed(QuickestTree tree, ArraySegment<int> links, double trips)
    {
        var beyond = tree.Next(links[^1]);
        return new SampledRoute(links, tree.SecondsFrom(links[0]) - (beyond < 0 ? 0 : tree.SecondsFrom(beyond)), trips);
    }
}
