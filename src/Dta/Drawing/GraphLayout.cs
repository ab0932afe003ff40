namespace Dta.Drawing;

/// <summary>
/// Places a graph's nodes so that distances on the page resemble distances along its edges: pivot multidimensional
/// scaling for the outline, then stress majorization against neighbours and pivots. It takes linear time, and no seed.
/// </summary>
internal sealed class GraphLayout
{
    /// <summary>
    /// The size of a unit edge on the page. Computed points must never pass for longitude and latitude.
    /// </summary>
    public const double Scale = 1000;

    private const int MostPivots = 40;

    /// <summary>No map has a coordinate this large, and sums of squares of smaller ones stay finite.</summary>
    private const double Farthest = 1e12;

    private readonly List<(int Node, double Length)>[] neighbours;

    private GraphLayout(int count, IEnumerable<(int From, int To, double Length)> edges)
    {
        neighbours = [.. Enumerable.Range(0, count).Select(_ => new List<(int, double)>())];
        foreach (var (from, to, length) in edges.Where(edge => edge.From != edge.To))
        {
            neighbours[from].Add((to, length));
            neighbours[to].Add((from, length));
        }
    }

    private int Count => neighbours.Length;

    /// <summary>A point, if both coordinates are there and can be drawn.</summary>
    public static (double X, double Y)? Known(double? x, double? y) =>
        (x, y) is ({ } east, { } north) && Math.Max(Math.Abs(east), Math.Abs(north)) <= Farthest ? (east, north) : null;

    /// <summary>Keeps the known points, and places the other nodes.</summary>
    public static (double X, double Y)[] Place(
        (double X, double Y)?[] known, IReadOnlyList<(int From, int To, double Length)> edges)
    {
        if (known.All(point => point is not null))
        {
            return [.. known.Select(point => point!.Value)];
        }

        var graph = new GraphLayout(known.Length, edges);
        return known.Any(point => point is not null) ? graph.FillGaps(known) : graph.Compute();
    }

    /// <summary>Puts each node that has no point at the mean of its neighbours.</summary>
    private (double X, double Y)[] FillGaps((double X, double Y)?[] known)
    {
        var points = ((double X, double Y)?[])known.Clone();
        var queue = new Queue<int>(Enumerable.Range(0, Count).Where(node => known[node] is not null));
        var centre = (queue.Average(node => known[node]!.Value.X), queue.Average(node => known[node]!.Value.Y));
        List<int> free = [];
        while (queue.TryDequeue(out var node))
        {
            foreach (var (next, _) in neighbours[node].Where(edge => points[edge.Node] is null))
            {
                points[next] = points[node];
                free.Add(next);
                queue.Enqueue(next);
            }
        }

        (double X, double Y)[] placed = [.. points.Select(point => point ?? centre)];
        for (var sweep = 0; sweep < Math.Clamp(2_000_000 / (free.Count + 1), 5, 200); sweep++)
        {
            foreach (var node in free)
            {
                placed[node] = (
                    neighbours[node].Average(edge => placed[edge.Node].X),
                    neighbours[node].Average(edge => placed[edge.Node].Y));
            }
        }

        return placed;
    }

    private (double X, double Y)[] Compute()
    {
        JoinParts();
        List<int> pivots = [];
        List<double[]> distances = [];
        var nearest = Enumerable.Repeat(double.MaxValue, Count).ToArray();
        while (pivots.Count < Math.Min(Count, MostPivots))
        {
            pivots.Add(Array.IndexOf(nearest, nearest.Max()));
            distances.Add(DistancesFrom(pivots[^1]));
            nearest = [.. nearest.Zip(distances[^1], Math.Min)];
        }

        var (x, y) = PrincipalAxes(distances);
        var spread = pivots.Select(
            (pivot, row) => pivots.Sum(other => double.Hypot(x[pivot] - x[other], y[pivot] - y[other]))).Sum();
        var stretch = spread > 0 ? distances.Sum(row => pivots.Sum(other => row[other])) / spread : 1;

        // Nodes with equal distances to every pivot would otherwise stay on one point.
        (double X, double Y)[] points =
        [
            .. Enumerable.Range(0, Count).Select(node =>
            (
                (x[node] * stretch) + (0.05 * Math.Cos(node * 2.4)),
                (y[node] * stretch) + (0.05 * Math.Sin(node * 2.4)))),
        ];
        for (var sweep = 0; sweep < Math.Clamp(500_000 / Count, 3, 150); sweep++)
        {
            Relax(points, pivots, distances);
        }

        var (left, bottom) = (points.Min(point => point.X) - 1, points.Min(point => point.Y) - 1);
        return
        [
            .. points.Select(point => (Math.Round((point.X - left) * Scale), Math.Round((point.Y - bottom) * Scale))),
        ];
    }

    /// <summary>Ties separate parts together, so that all distances are finite.</summary>
    private void JoinParts()
    {
        var seen = new bool[Count];
        var stack = new Stack<int>();
        for (var root = 0; root < Count; root++)
        {
            if (root > 0 && !seen[root])
            {
                neighbours[root].Add((0, 3));
                neighbours[0].Add((root, 3));
            }

            for (stack.Push(root); stack.TryPop(out var node);)
            {
                if (!seen[node])
                {
                    seen[node] = true;
                    neighbours[node].ForEach(edge => stack.Push(edge.Node));
                }
            }
        }
    }

    private double[] DistancesFrom(int start)
    {
        var distances = Enumerable.Repeat(double.MaxValue, Count).ToArray();
        var queue = new PriorityQueue<int, double>([(start, distances[start] = 0)]);
        while (queue.TryDequeue(out var node, out var distance))
        {
            foreach (var (next, length) in distance == distances[node] ? neighbours[node] : [])
            {
                if (distance + length < distances[next])
                {
                    queue.Enqueue(next, distances[next] = distance + length);
                }
            }
        }

        return distances;
    }

    /// <summary>The two leading singular vectors of the doubly centred squared distances, by power iteration.</summary>
    private (double[] X, double[] Y) PrincipalAxes(List<double[]> distances)
    {
        var rows = distances.Select(row => row.Select(distance => distance * distance).ToArray()).ToArray();
        var byNode = Enumerable.Range(0, Count).Select(node => rows.Average(row => row[node])).ToArray();
        var overall = byNode.Average();
        foreach (var row in rows)
        {
            var mean = row.Average();
            for (var node = 0; node < Count; node++)
            {
                row[node] += overall - mean - byNode[node];
            }
        }

        var products = rows.Select(a => rows.Select(b => Dot(a, b)).ToArray()).ToArray();
        var first = Leading(products, new double[rows.Length]);
        double[] Project(double[] axis) =>
            [.. Enumerable.Range(0, Count).Select(node => rows.Select((row, pivot) => row[node] * axis[pivot]).Sum())];
        return (Project(first), Project(Leading(products, first)));
    }

    private static double[] Leading(double[][] matrix, double[] orthogonalTo)
    {
        var vector = Enumerable.Range(1, matrix.Length).Select(index => Math.Sin(index * index)).ToArray();
        for (var round = 0; round < 100; round++)
        {
            var next = matrix.Select(row => Dot(row, vector)).ToArray();
            var overlap = Dot(next, orthogonalTo);
            next = [.. next.Select((value, index) => value - (overlap * orthogonalTo[index]))];
            var norm = Math.Max(Math.Sqrt(Dot(next, next)), 1e-300);
            vector = [.. next.Select(value => value / norm)];
        }

        return vector;
    }

    private void Relax((double X, double Y)[] points, List<int> pivots, List<double[]> distances)
    {
        // A pivot stands for the nodes around it.
        var pivotWeight = Math.Sqrt((double)Count / pivots.Count);
        for (var node = 0; node < Count; node++)
        {
            double x = 0, y = 0, total = 0;
            var here = points[node];
            void Pull(int other, double length, double weight)
            {
                var (dx, dy) = (here.X - points[other].X, here.Y - points[other].Y);
                var reach = length / Math.Max(Math.Sqrt((dx * dx) + (dy * dy)), 1e-9);
                weight /= length * length;
                x += weight * (points[other].X + (reach * dx));
                y += weight * (points[other].Y + (reach * dy));
                total += weight;
            }

            foreach (var (other, length) in neighbours[node])
            {
                Pull(other, length, 1);
            }

            for (var pivot = 0; pivot < pivots.Count; pivot++)
            {
                if (pivots[pivot] != node)
                {
                    Pull(pivots[pivot], distances[pivot][node], pivotWeight);
                }
            }

            points[node] = total > 0 ? (x / total, y / total) : here;
        }
    }

    private static double Dot(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var index = 0; index < a.Length; index++)
        {
            sum += a[index] * b[index];
        }

        return sum;
    }
}
