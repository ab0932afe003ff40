namespace Dta;

/// <summary>Measures along a line of points.</summary>
internal static class Polyline
{
    /// <summary>The point at a fraction of the line's length.</summary>
    public static MapPoint Along(IReadOnlyList<MapPoint> line, double fraction) => Between(line, fraction, fraction)[0];

    /// <summary>The part of the line between two fractions of its length.</summary>
    public static List<MapPoint> Between(IReadOnlyList<MapPoint> line, double from, double to)
    {
        var reached = new double[line.Count];
        for (var at = 1; at < line.Count; at++)
        {
            reached[at] = reached[at - 1] + double.Hypot(line[at].X - line[at - 1].X, line[at].Y - line[at - 1].Y);
        }

        MapPoint At(double distance)
        {
            var past = Array.FindIndex(reached, length => length > distance);
            if (past < 1)
            {
                return line[^1];
            }

            var (a, b) = (line[past - 1], line[past]);
            var part = (distance - reached[past - 1]) / (reached[past] - reached[past - 1]);
            return new MapPoint(a.X + (part * (b.X - a.X)), a.Y + (part * (b.Y - a.Y)));
        }

        var (start, end) = (from * reached[^1], to * reached[^1]);
        return [At(start), .. line.Where((_, at) => reached[at] > start && reached[at] < end), At(end)];
    }
}
