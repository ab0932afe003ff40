namespace Dta.Import;

/// <summary>Links in driving order.</summary>
/// <param name="Links">Their numbers.</param>
/// <param name="Seconds">Their true free-flow time.</param>
/// <param name="Trips">The trips that it stands for; 0 for a way on from some link, which a detour might take.</param>
internal sealed record SampledRoute(int[] Links, double Seconds, double Trips);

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
                yield return Follow(tree, first, Math.Max(quota, pairs[pair].Trips));
            }
        }

        var stride = Math.Max(1, destinations / WaysOnFromEachLink);
        foreach (var link in tree.Reached)
        {
            if ((link + destination) % stride == 0)
            {
                yield return Follow(tree, link, 0);
            }
        }
    }

    private static SampledRoute Follow(QuickestTree tree, int first, double trips)
    {
        Span<int> links = stackalloc int[MostLinks];
        var (link, count) = (first, 0);
        for (; link >= 0 && count < MostLinks; link = tree.Next(link))
        {
            links[count++] = link;
        }

        return new SampledRoute(
            links[..count].ToArray(), tree.SecondsFrom(first) - (link < 0 ? 0 : tree.SecondsFrom(link)), trips);
    }
}
