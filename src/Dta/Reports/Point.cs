namespace Dta.Reports;

/// <summary>A position in the scenario's own coordinates.</summary>
internal readonly record struct Point(double X, double Y)
{
    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y);

    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y);

    public static Point operator *(double factor, Point a) => new(factor * a.X, factor * a.Y);

    public double Length => double.Hypot(X, Y);

    public static Point Mean(IEnumerable<Point> points)
    {
        var (sum, count) =
            points.Aggregate((Sum: default(Point), Count: 0), (all, next) => (all.Sum + next, all.Count + 1));
        return 1.0 / count * sum;
    }
}
