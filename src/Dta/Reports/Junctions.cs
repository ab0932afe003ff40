using Dta.Core;
using Dta.Drawing;

namespace Dta.Reports;

/// <summary>
/// Finds where roads meet. Ends that a connector joins are one junction. A road of several cells ends half a cell past
/// its last centre, which places its junctions; a road of one cell has its centre halfway between its two.
/// </summary>
internal static class Junctions
{
    private const int Sweeps = 60;

    /// <summary>Chain c has the ends 2c (its start) and 2c + 1.</summary>
    public static List<Stretch> Join(List<int[]> chains, Network network, Point[] positions)
    {
        var junctionOf = CellChains.Junctions(network, chains);
        var places = new Point[junctionOf.Length];
        var loose = new List<int[]>();
        Point Centre(int end) => positions[chains[end / 2][0]];
        foreach (var ends in Enumerable.Range(0, junctionOf.Length).GroupBy(end => junctionOf[end]))
        {
            var known = ends.Where(end => chains[end / 2].Length > 1)
                .Select(end => Tip(end, chains, positions)).ToList();
            if (known.Count > 0)
            {
                places[ends.Key] = Median(known);
            }
            else if (ends.Count() == 1)
            {
                places[ends.Key] = Terminal(ends.Key, chains, network, positions);
            }
            else
            {
                places[ends.Key] = Point.Mean(ends.Select(Centre));
                loose.Add([.. ends]);
            }
        }

        // Least squares by Gauss-Seidel: each one-cell road mirrors its other junction through its centre.
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (var ends in loose)
            {
                places[junctionOf[ends[0]]] =
                    Point.Mean(ends.Select(end => 2 * Centre(end) - places[junctionOf[end ^ 1]]));
            }
        }

        Point At(int end) => places[junctionOf[end]];
        return
        [
            .. chains.Select((cells, chain) =>
                new Stretch(cells, [At(2 * chain), .. cells.Select(cell => positions[cell]), At(2 * chain + 1)])),
        ];
    }

    /// <summary>A curved road points past its junction, and must not drag it along.</summary>
    private static Point Median(List<Point> points)
    {
        static double Middle(double[] sorted) => (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
        return new(Middle([.. points.Select(p => p.X).Order()]), Middle([.. points.Select(p => p.Y).Order()]));
    }

    private static Point Tip(int end, List<int[]> chains, Point[] positions)
    {
        var cells = chains[end / 2];
        var (outer, inner) = end % 2 == 0 ? (cells[0], cells[1]) : (cells[^1], cells[^2]);
        return positions[outer] + 0.5 * (positions[outer] - positions[inner]);
    }

    /// <summary>A one-cell road that meets no other at this end reaches to its source or sink.</summary>
    private static Point Terminal(int end, List<int[]> chains, Network network, Point[] positions)
    {
        var cell = chains[end / 2][0];
        var others = end % 2 == 0
            ? network.Entering[cell].Select(connector => network.From[connector])
            : network.Leaving[cell].Select(connector => network.To[connector]);
        return others.DefaultIfEmpty(cell).Select(other => positions[other]).MinBy(at => (at - positions[cell]).Length);
    }
}
