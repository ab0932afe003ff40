using Dta.Tables;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;

namespace Dta.Import;

/// <summary>Reads the courses of links, which are well-known text in link.csv or in geometry.csv.</summary>
internal sealed class GmnsGeometry(ImportJob job)
{
    private readonly Lazy<WKTReader> reader = new(() => new WKTReader());
    private Dictionary<string, (double X, double Y)[]?>? shared;

    /// <summary>The course of the current row; null if it has none.</summary>
    public (double X, double Y)[]? Of(TableReader table, int own, int id) =>
        !table.IsMissing(own) ? Parse(table, own)
        : table.OptionalId(id) is { } name ? (shared ??= ReadShared()).GetValueOrDefault(name)
        : null;

    /// <summary>The course from one node to the other, whichever way it was drawn; null if it lies elsewhere.</summary>
    public static (double X, double Y)[]? Between((double X, double Y)[] line, RoadNode from, RoadNode to)
    {
        if ((from.Point, to.Point) is not ({ } start, { } end))
        {
            return null;
        }

        static double Gap((double X, double Y) a, (double X, double Y) b) => double.Hypot(a.X - b.X, a.Y - b.Y);
        var (forwards, backwards) =
            (Gap(start, line[0]) + Gap(end, line[^1]), Gap(start, line[^1]) + Gap(end, line[0]));
        var length = line.Zip(line.Skip(1), Gap).Sum();
        return !(Math.Min(forwards, backwards) <= length + Gap(start, end)) ? null
            : forwards <= backwards ? line
            : [.. line.AsEnumerable().Reverse()];
    }

    private Dictionary<string, (double X, double Y)[]?> ReadShared()
    {
        var lines = new Dictionary<string, (double X, double Y)[]?>(StringComparer.OrdinalIgnoreCase);
        using var table = job.OpenIfPresent("geometry", "?geometry_id", "?geometry");
        var (id, text) = (table?.Column("geometry_id") ?? -1, table?.LooseColumn("geometry") ?? -1);
        while (table?.Read() == true)
        {
            if (table.OptionalId(id) is { } name && !table.IsMissing(text))
            {
                lines.TryAdd(name, Parse(table, text));
            }
        }

        return lines;
    }

    private (double X, double Y)[]? Parse(TableReader table, int column)
    {
        // Collections are not tried, as they can nest without end.
        var text = table.Span(column).Trim();
        var points = text.StartsWith("LINESTRING", StringComparison.OrdinalIgnoreCase)
            || text.StartsWith("MULTILINESTRING", StringComparison.OrdinalIgnoreCase)
            ? Points(IdIndex.Narrow(text))
            : [];
        if (points.Length >= 2 && points.All(point => Math.Abs(point.X) + Math.Abs(point.Y) <= LinkChecks.Largest))
        {
            return Array.ConvertAll(points, point => (point.X, point.Y));
        }

        job.Notes.Tally(
            "Geometries that are not a LINESTRING, drawn straight", $"{Path.GetFileName(table.Name)}, row {table.Row}");
        return null;
    }

    private Coordinate[] Points(string text)
    {
        try
        {
            return reader.Value.Read(text).Coordinates;
        }
        catch (Exception error) when (error is ParseException or ArgumentException or InvalidOperationException)
        {
            return [];
        }
    }
}
