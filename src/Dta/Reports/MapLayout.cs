namespace Dta.Reports;

/// <summary>Cuts a network into few enough segments for a page, and puts them and the places on it.</summary>
internal sealed class MapLayout
{
    /// <summary>A smaller network lies in one point, and has no scale.</summary>
    private const double LeastSide = 1e-15;

    /// <summary>The longer side in map units: whole numbers are short, and fine enough for the deepest zoom.</summary>
    private const double Extent = 20_000;

    /// <summary>Beyond this many cells, neighbours on a road share a segment.</summary>
    private const int SegmentBudget = 4_000;

    private const int MostAccessPoints = 8;

    private readonly Scenario scenario;
    private readonly RoadShapes shapes;

    public MapLayout(Scenario scenario)
    {
        (this.scenario, shapes) = (scenario, RoadShapes.Of(scenario));
        var longest = Math.Max(1, (int)Math.Ceiling((double)scenario.Cells.Count / SegmentBudget));
        Segments =
        [
            .. shapes.Stretches.Where(stretch => stretch.CellLess is null).SelectMany(stretch => Cut(stretch, longest)),
            .. CellLess.Select(stretch => (stretch.Cells, stretch.Line)),
        ];
        Places =
        [
            .. scenario.Cells.Index()
                .Where(cell => cell.Item.Kind != CellKind.Road)
                .GroupBy(cell => PlaceNames.Stem(cell.Item.Id), cell => cell.Index)
                .SelectMany(zone => Pair([.. zone])),
        ];
    }

    /// <summary>Roads with no cells come last, with the cell whose traffic they show.</summary>
    public IReadOnlyList<(int[] Cells, Point[] Line)> Segments { get; }

    /// <summary>Each place's source and sink, or the one of them that it has.</summary>
    public IReadOnlyList<int[]> Places { get; }

    private IEnumerable<Stretch> CellLess => shapes.Stretches.Where(stretch => stretch.CellLess is not null);

    private IEnumerable<(int[] Cells, Point[] Line)> WithCells => Segments.SkipLast(CellLess.Count());

    /// <summary>The map, with the ids of those cells that <paramref name="listed"/> picks.</summary>
    public NetworkMap Draw(Func<string, bool> listed)
    {
        var (width, height, project) = Projection();
        var anyNamed = scenario.Cells.Any(cell => cell.Road is not null);
        var segments = WithCells.Select(segment =>
        {
            var cells = segment.Cells.Select(cell => scenario.Cells[cell]).ToList();
            return new MapSegment(
                cells[0].Road ?? cells[0].Id,
                anyNamed && cells[0].Road is null && !shapes.IsSchematic,
                cells[0].Region,
                Math.Round(Math.Min(1e9, cells.Min(cell => cell.MaxFlow ?? 0) * 3600 / scenario.StepSeconds)),
                Flat(RoadShapes.Simplify([.. segment.Line.Select(project)], 1)),
                [.. cells.Select(cell => cell.Id).Where(listed)]);
        });

        // A bottleneck that names the first cell of a road with none gives it that cell.
        var cellLess = CellLess.Select(stretch => new MapSegment(
            stretch.CellLess!.Id,
            false,
            stretch.Cells.Select(cell => scenario.Cells[cell].Region).FirstOrDefault(),
            Math.Round(Math.Min(1e9, (stretch.CellLess.MaxFlow ?? 0) * 3600 / scenario.StepSeconds)),
            Flat(RoadShapes.Simplify([.. stretch.Line.Select(project)], 1)),
            [.. ((string[])[RoadNames.FirstCell(stretch.CellLess)]).Where(listed)]));
        return new NetworkMap(
            width,
            height,
            shapes.IsSchematic,
            scenario.StepSeconds,
            scenario.Steps,
            [.. segments, .. cellLess],
            [.. DrawPlaces(project)],
            scenario.Trips,
            scenario.Market?.Bottlenecks ?? [])
        {
            Credit = scenario.Credit,
            Changes = MapChange.Of(scenario, WithCells.Select(segment => segment.Cells)),
        };
    }

    private IEnumerable<MapPlace> DrawPlaces(Func<Point, Point> project)
    {
        var (starts, ends) = (new Dictionary<int, Point>(), new Dictionary<int, Point>());
        foreach (var (cells, line) in WithCells)
        {
            (starts[cells[0]], ends[cells[^1]]) = (line[0], line[^1]);
        }

        var network = scenario.Core.Network;
        IEnumerable<Point> Access(int cell) =>
            network.Leaving[cell].Select(next => network.To[next]).Where(starts.ContainsKey).Select(to => starts[to])
                .Concat(network.Entering[cell].Select(last => network.From[last])
                    .Where(ends.ContainsKey).Select(from => ends[from]));
        return Places.Select(cells =>
        {
            var at = project(Point.Mean(cells.Select(cell => shapes.Positions[cell])));
            var access = cells.SelectMany(Access).Select(project).Where(point => (point - at).Length > 2);
            var id = scenario.Cells[cells[0]].Id;
            string? IdOf(CellKind kind) =>
                cells.Select(cell => scenario.Cells[cell]).FirstOrDefault(cell => cell.Kind == kind)?.Id;
            return new MapPlace(
                PlaceNames.Of(id),
                PlaceNames.Label(id),
                Whole(at.X),
                Whole(at.Y),
                IdOf(CellKind.Source),
                IdOf(CellKind.Sink),
                Flat(access.Distinct().Take(MostAccessPoints)));
        });
    }

    private static int[] Flat(IEnumerable<Point> points) =>
        [.. points.SelectMany(point => new[] { Whole(point.X), Whole(point.Y) })];

    private static int Whole(double value) => (int)Math.Round(value);

    private static IEnumerable<(int[] Cells, Point[] Line)> Cut(Stretch stretch, int longest)
    {
        var (count, parts) = (stretch.Cells.Length, (stretch.Cells.Length + longest - 1) / longest);
        for (var part = 0; part < parts; part++)
        {
            var (first, past) = ((int)((long)count * part / parts), (int)((long)count * (part + 1) / parts));
            yield return (stretch.Cells[first..past], stretch.Part(first, past - first));
        }
    }

    private IEnumerable<int[]> Pair(int[] zone) =>
        zone is [var a, var b] && scenario.Cells[a].Kind != scenario.Cells[b].Kind ? [zone] : zone.Chunk(1);

    /// <summary>North is up, and degrees of longitude shrink with the latitude.</summary>
    private (int Width, int Height, Func<Point, Point> Project) Projection()
    {
        var all = shapes.Stretches.SelectMany(stretch => stretch.Line).Concat(shapes.Positions).ToList();
        var (left, right) = (all.Min(point => point.X), all.Max(point => point.X));
        var (bottom, top) = (all.Min(point => point.Y), all.Max(point => point.Y));
        var squeeze = shapes.IsGeographic ? Math.Cos(double.DegreesToRadians((bottom + top) / 2)) : 1;
        var scale = Math.Max((right - left) * squeeze, top - bottom) is > LeastSide and var side ? Extent / side : 0;
        Point Project(Point point) => new((point.X - left) * squeeze * scale, (top - point.Y) * scale);
        var corner = Project(new(right, bottom));
        return (Whole(corner.X), Whole(corner.Y), Project);
    }
}
