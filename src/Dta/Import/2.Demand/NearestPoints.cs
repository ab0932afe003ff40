namespace Dta.Import;

/// <summary>Finds the nearest of some points in the plane, with a k-d tree that is kept as a sorted array.</summary>
internal sealed class NearestPoints
{
    private readonly (double X, double Y, int Number)[] tree;

    public NearestPoints(IEnumerable<(double X, double Y)> points)
    {
        tree = [.. points.Select((point, number) => (point.X, point.Y, number))];
        Split(tree, byX: true);
    }

    /// <summary>So many of the points, each as far as can be from those before it, by their numbers.</summary>
    public static List<int> Spread(IReadOnlyList<(double X, double Y)> points, int count, int first)
    {
        var distances = points.Select(_ => double.PositiveInfinity).ToArray();
        List<int> chosen = [];
        for (var next = first; chosen.Count < count && distances[next] > 0;)
        {
            chosen.Add(next);
            var last = points[next];
            for (var at = 0; at < distances.Length; at++)
            {
                distances[at] = Math.Min(distances[at], Squared(points[at].X - last.X, points[at].Y - last.Y));
            }

            next = Array.IndexOf(distances, distances.Max());
        }

        return chosen;
    }

    public (int Number, double Distance) To((double X, double Y) point)
    {
        var best = (Number: 0, Squared: double.PositiveInfinity);
        Search(tree, true, point, ref best);
        return (best.Number, Math.Sqrt(best.Squared));
    }

    private static double Squared(double east, double north) => (east * east) + (north * north);

    private static void Split(Span<(double X, double Y, int Number)> part, bool byX)
    {
        if (part.Length > 1)
        {
            part.Sort(byX ? (a, b) => a.CompareTo(b) : (a, b) => (a.Y, a.Number).CompareTo((b.Y, b.Number)));
            Split(part[..(part.Length / 2)], !byX);
            Split(part[((part.Length / 2) + 1)..], !byX);
        }
    }

    private static void Search(
        ReadOnlySpan<(double X, double Y, int Number)> part,
        bool byX,
        (double X, double Y) point,
        ref (int Number, double Squared) best)
    {
        if (part.IsEmpty)
        {
            return;
        }

        var middle = part.Length / 2;
        var (east, north) = (point.X - part[middle].X, point.Y - part[middle].Y);
        best = Squared(east, north) < best.Squared ? (part[middle].Number, Squared(east, north)) : best;
        var across = byX ? east : north;
        Search(across < 0 ? part[..middle] : part[(middle + 1)..], !byX, point, ref best);
        if (across * across < best.Squared)
        {
            Search(across < 0 ? part[(middle + 1)..] : part[..middle], !byX, point, ref best);
        }
    }
}
