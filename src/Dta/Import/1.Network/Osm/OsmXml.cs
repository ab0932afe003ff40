using System.Globalization;
using System.Xml;
using OsmSharp;
using OsmSharp.Tags;

namespace Dta.Import;

/// <summary>
/// Streams .osm and .osm.gz. OsmSharp's own XML reader has no limits, names no line, and keeps what an editor has
/// marked as deleted.
/// </summary>
internal static class OsmXml
{
    public const long MostBytes = 1L << 30;

    /// <summary>OpenStreetMap allows 2,000 nodes in a way and 32,000 members in a relation.</summary>
    private const int MostChildren = 100_000, MostTags = 2000;

    private const int MostDepth = 16;

    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Prohibit,
        XmlResolver = null,
        IgnoreComments = true,
        IgnoreWhitespace = true,
        IgnoreProcessingInstructions = true,
        CloseInput = true,
    };

    static OsmXml() => System.Text.Encoding.RegisterProvider(System.Text.CodePagesEncodingProvider.Instance);

    /// <summary>Gives a pass over the nodes, for true, or over the ways and relations.</summary>
    public static Func<bool, IEnumerable<OsmGeo>> Open(string path)
    {
        using var stream = Unpacking.Open(path);
        Unpacking.CheckXml(path, stream, MostBytes);
        return nodes => Elements(path, nodes);
    }

    private static IEnumerable<OsmGeo> Elements(string path, bool nodes)
    {
        using var xml = XmlReader.Create(Unpacking.Open(path), Settings);
        if (xml.MoveToContent() != XmlNodeType.Element || xml.LocalName != "osm")
        {
            throw Fault(xml, "The first element is not <osm>.");
        }

        while (Next(xml))
        {
            if (xml is { NodeType: XmlNodeType.Element, Depth: 1 }
                && (nodes ? xml.LocalName == "node" : xml.LocalName is "way" or "relation")
                && xml["action"] != "delete" && xml["visible"] != "false")
            {
                yield return Element(xml);
            }
        }
    }

    private static OsmGeo Element(XmlReader xml)
    {
        var (kind, id) = (xml.LocalName, Parse<long>(xml, "id"));
        var node = kind == "node"
            ? new Node { Longitude = Parse<double>(xml, "lon"), Latitude = Parse<double>(xml, "lat") }
            : null;
        List<Tag> tags = [];
        List<long> references = [];
        List<RelationMember> members = [];
        for (var isOpen = !xml.IsEmptyElement; isOpen && Next(xml) && xml.Depth > 1;)
        {
            switch (xml is { NodeType: XmlNodeType.Element, Depth: 2 } ? xml.LocalName : "")
            {
                case "tag":
                    tags.Add(new Tag(xml["k"] ?? "", xml["v"] ?? ""));
                    break;
                case "nd":
                    references.Add(Parse<long>(xml, "ref"));
                    break;
                case "member":
                    var type = Words.Parse<OsmGeoType>(xml["type"]) ?? OsmGeoType.Relation;
                    members.Add(new RelationMember(Parse<long>(xml, "ref"), xml["role"] ?? "", type));
                    break;
            }

            if (references.Count + members.Count > MostChildren || tags.Count > MostTags)
            {
                throw Fault(
                    xml, $"An element has more than the limit of {MostChildren:N0} members or {MostTags:N0} tags.");
            }
        }

        OsmGeo element = node
            ?? (kind == "way" ? new Way { Nodes = [.. references] } : (OsmGeo)new Relation { Members = [.. members] });
        (element.Id, element.Tags) = (id, tags.Count == 0 ? null : new TagsCollection(tags));
        return element;
    }

    private static bool Next(XmlReader xml) =>
        xml.Read() && (xml.Depth <= MostDepth ? true : throw Fault(xml, "Elements are nested too deeply."));

    private static T Parse<T>(XmlReader xml, string attribute)
        where T : System.Numerics.INumber<T> =>
        T.TryParse(xml[attribute], NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw Fault(xml, $"The {attribute} of <{xml.LocalName}> is no number.");

    private static XmlException Fault(XmlReader xml, string problem) =>
        new(problem, null, ((IXmlLineInfo)xml).LineNumber, ((IXmlLineInfo)xml).LinePosition);
}
