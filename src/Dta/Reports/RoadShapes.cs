using System.Runtime.CompilerServices;
using Dta.Core;
using Dta.Drawing;

namespace Dta.Reports;

/// <summary>Cells that follow each other on one road without a fork or merge, and the line that they make.</summary>
/// <param name="Cells">In driving order.</param>
/// <param name="Line">Its stated course; or else the start, each cell's position, and the end.</param>
internal sealed record Stretch(int[] Cells, Point[] Line)
{
    /// <summary>Set for a road with no cells, which shows the traffic of a neighbour's, if it has one.</summary>
    public RoadInfo? CellLess { get; init; }

    private IReadOnlyList<MapPoint>? Course { get; init; }

    public static Stretch Along(int[] cells, IReadOnlyList<MapPoint> course) =>
        new(cells, Points(course)) { Course = course };

    public string Road(Scenario scenario) => CellLess?.Id ?? scenario.Cells[Cells[0]].Road
        ?? scenario.Cells[Cells[0]].Id;

    /// <summary>The line under some of the cells, which ends halfway to their neighbours.</summary>
    public Point[] Part(int first, int count)
    {
        if (Course is not null)
        {
            return Points(
                Polyline.Between(Course, (double)first / Cells.Length, (double)(first + count) / Cells.Length));
        }

        Point Border(int at) => at == 0 ? Line[0] : at == Cells.Length ? Line[^1] : 0.5 * (Line[at] + Line[at + 1]);
        return [Border(first), .. Line.AsSpan(first + 1, count), Border(first + count)];
    }

    private static Point[] Points(IEnumerable<MapPoint> line) =>
        [.. line.Select(point => new Point(RoadShapes.Tame(point.X), RoadShapes.Tame(point.Y)))];
}

/// <summary>
/// A network's streets: as it states them, or else rebuilt from its cells, which have only a centre each.
/// </summary>
internal sealed class RoadShapes
{
    private static readonly ConditionalWeakTable<Scenario, RoadShapes> Cache = [];

    private RoadShapes(Scenario scenario)
    {
        Positions = [.. Layout.Of(scenario).Select(point => new Point(Tame(point.X), Tame(point.Y)))];
        IsSchematic = scenario.Cells.All(cell => cell.X is null || cell.Y is null);
        Least = new(Positions.Min(point => point.X), Positions.Min(point => point.Y));
        Most = new(Positions.Max(point => point.X), Positions.Max(point => point.Y));
        var drawn = scenario.Roads.Where(road => road.Line.Count > 0).Select(road => road.Id).ToHashSet<string?>();
        var chains = Chains(scenario);
        string? RoadOf(int[] chain) => scenario.Cells[chain[0]].Road;
        Stretches =
        [
            .. DescribedRoads.Stretches(scenario, chains.ToLookup(RoadOf)),
            .. Junctions.Join(
                chains.FindAll(chain => !drawn.Contains(RoadOf(chain))), scenario.Core.Network, Positions),
        ];
    }

    /// <summary>By cell.</summary>
    public Point[] Positions { get; }

    public IReadOnlyList<Stretch> Stretches { get; }

    /// <summary>Whether all positions were computed.</summary>
    public bool IsSchematic { get; }

    /// <summary>A guess: degrees span little, and no town lies where small drawings do, near 0, 0.</summary>
    public bool IsGeographic =>
        !IsSchematic
        && Least is { X: >= -180, Y: >= -90 }
        && Most is { X: <= 180, Y: <= 90 }
        && (Most - Least).Length < Math.Min(10, 0.5 * Least.Length);

    private Point Least { get; }

    private Point Most { get; }

    public static RoadShapes Of(Scenario scenario) => Cache.GetValue(scenario, key => new RoadShapes(key));

    /// <summary>Drops the points that lie on the way from the last point kept to the next.</summary>
    public static List<Point> Simplify(IReadOnlyList<Point> line, double tolerance)
    {
        List<Point> kept = [line[0]];
        for (var at = 1; at < line.Count - 1; at++)
        {
            var (way, toPoint) = (line[at + 1] - kept[^1], line[at] - kept[^1]);
            var aside = Math.Abs(way.X * toPoint.Y - way.Y * toPoint.X);
            if (aside > tolerance * way.Length || toPoint.Length > way.Length + tolerance)
            {
                kept.Add(line[at]);
            }
        }

        kept.Add(line[^1]);
        return kept;
    }

    /// <summary>Keeps sums of coordinates finite. No real map comes near the limit.</summary>
    public static double Tame(double coordinate) => double.IsNaN(coordinate) ? 0 : Math.Clamp(coordinate, -1e15, 1e15);

    private static List<int[]> Chains(Scenario scenario)
    {
        var (network, cells) = (scenario.Core.Network, scenario.Cells);
        bool IsRoad(int cell) => network.Role[cell] == CellRole.Road;
        return CellChains.Of(
            network,
            Enumerable.Range(0, cells.Count).Where(IsRoad),
            (from, into) => IsRoad(into) && cells[from].Road is { } road && road == cells[into].Road);
    }
}
