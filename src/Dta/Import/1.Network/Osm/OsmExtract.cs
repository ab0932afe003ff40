using Dta.Tables;
using OsmSharp;

namespace Dta.Import;

/// <summary>What an OpenStreetMap file holds about roads for cars. The rest takes no memory.</summary>
internal sealed class OsmExtract
{
    /// <summary>For the nodes of all roads. A city of millions has a tenth of it.</summary>
    public const int MostRoadNodes = 5_000_000;

    private const int MostRoads = 1_000_000;
    private const int MostTags = 10_000_000;
    private const int HeadBytes = 1 << 16;

    public SortedDictionary<long, OsmRoad> Roads { get; } = [];

    public SortedDictionary<long, Relation> Restrictions { get; } = [];

    public Dictionary<long, (double X, double Y)> Points { get; } = [];

    /// <summary>The nodes of roads that are signals or barriers.</summary>
    public Dictionary<long, OsmTags> NodeTags { get; } = [];

    /// <summary>Ways tagged as highways that are no roads for cars, by the reason.</summary>
    public Dictionary<string, int> LeftOut { get; } = [];

    public static bool IsNamed(string path) =>
        path.ToUpperInvariant() is [.., '.', 'O', 'S', 'M'] or [.., '.', 'P', 'B', 'F']
        || path.EndsWith(".osm.gz", StringComparison.OrdinalIgnoreCase);

    public static bool Recognizes(string path)
    {
        try
        {
            return File.Exists(path) && new FileInfo(path).Length > 0
                && (IsNamed(path) || Recognizes(Unpacking.Head(path, HeadBytes, unpack: true)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            return false;
        }
    }

    public static bool Recognizes(ReadOnlySpan<byte> head) =>
        OsmPbf.Recognizes(head) || ForeignFile.XmlRoot(System.Text.Encoding.UTF8.GetString(head)) == "osm";

    public static OsmExtract Read(string path)
    {
        if (ForeignFile.Of(path) is { } foreign && foreign != ForeignFile.Gzip)
        {
            throw foreign.Refusal(path);
        }

        try
        {
            var isPbf = OsmPbf.Recognizes(Unpacking.Head(path, 16, unpack: false));
            var elements = isPbf ? OsmPbf.Open(path) : OsmXml.Open(path);
            var extract = new OsmExtract();
            extract.ReadRoads(path, elements(false));
            extract.ReadNodes(elements(true));
            return extract;
        }
        catch (Exception error) when (Unpacking.IsDamage(error))
        {
            throw new InputException(
                path,
                $"It is damaged, or no OpenStreetMap extract: {TableReader.Shorten(error.Message, 200)}",
                "Export it again as .osm, .osm.gz or .osm.pbf.");
        }
    }

    public static InputException TooLarge(string path, string what) => new(
        path,
        $"It holds more than the limit of {what}.",
        "Cut out a smaller area, as with osmium extract --bbox, and keep only roads: osmium tags-filter FILE "
        + "w/highway r/type=restriction.");

    private void ReadRoads(string path, IEnumerable<OsmGeo> elements)
    {
        var (nodes, tagCount) = (0L, 0L);
        foreach (var element in elements)
        {
            var tags = new OsmTags(element.Tags);
            if (element is Way { Id: { } id, Nodes: not null } way && tags["highway"] is not null)
            {
                if (OsmRoad.WhyNotForCars(tags) is { } reason)
                {
                    LeftOut[reason] = LeftOut.GetValueOrDefault(reason) + 1;
                    continue;
                }

                Roads[id] = new OsmRoad(id, way.Nodes, tags);
                (nodes, tagCount) = (nodes + way.Nodes.Length, tagCount + way.Tags.Count);
            }
            else if (element is Relation { Id: { } number, Members: not null } relation
                && tags["type"] is "restriction" or "restriction:motorcar")
            {
                Restrictions[number] = relation;
                (nodes, tagCount) = (nodes + relation.Members.Length, tagCount + relation.Tags.Count);
            }

            if (nodes > MostRoadNodes || Roads.Count + Restrictions.Count > MostRoads || tagCount > MostTags)
            {
                throw TooLarge(path, $"{MostRoads:N0} roads, with {MostRoadNodes:N0} nodes and {MostTags:N0} tags");
            }
        }
    }

    private void ReadNodes(IEnumerable<OsmGeo> elements)
    {
        var wanted = Roads.Values.SelectMany(road => road.Nodes).ToHashSet();
        foreach (var element in elements)
        {
            if (element is Node { Id: { } id, Longitude: { } x, Latitude: { } y } && wanted.Contains(id))
            {
                Points[id] = Math.Abs(x) <= 180 && Math.Abs(y) <= 90
                    ? (Math.Round(x, 7), Math.Round(y, 7))
                    : throw new InvalidDataException($"Node {id} is at longitude {x} and latitude {y}.");
                if (new OsmTags(element.Tags) is var tags && (tags.IsSignal || tags["barrier"] is not null))
                {
                    NodeTags[id] = tags;
                }
            }
        }
    }
}
