using System.Text;
using System.Text.RegularExpressions;

namespace Dta;

/// <summary>A file of a kind that is not read where it was given, with the way to convert it.</summary>
internal sealed partial record ForeignFile(string Kind, string Remedy)
{
    private const int HeadBytes = 1 << 16;

    private const string ToGmns =
        "as node.csv (node_id, x_coord, y_coord) and link.csv (link_id, from_node_id, to_node_id, length, free_speed, "
        + "lanes, capacity)";

    private static readonly ForeignFile Shapefile = new(
        "a shapefile",
        $"Export its nodes and lines {ToGmns}, with QGIS or with: ogr2ogr -f CSV -lco GEOMETRY=AS_WKT link.csv FILE.");

    public static ForeignFile Gzip { get; } = new("a gzip archive", "Unpack it with gunzip.");

    /// <summary>Tells a file by its first bytes, also inside gzip; null if it is none of the known kinds.</summary>
    public static ForeignFile? Of(string path)
    {
        try
        {
            if (!File.Exists(path) || new FileInfo(path).Length == 0)
            {
                return null;
            }

            var head = Unpacking.Head(path, HeadBytes, unpack: false);
            var text = Encoding.UTF8.GetString(Unpacking.Head(path, HeadBytes, unpack: true));
            return Path.GetExtension(path).ToUpperInvariant() is ".SHP" or ".SHX" or ".DBF" ? Shapefile
                : OfText(text) ?? OfBinary(head);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            return null;
        }
    }

    /// <summary>The same for a file that is opened as a table next, which tells the other kinds.</summary>
    public static ForeignFile? OfXml(string path) =>
        path.Contains(".xml", StringComparison.OrdinalIgnoreCase) ? Of(path) : null;

    public static ForeignFile? OfBinary(ReadOnlySpan<byte> head) => head switch
    {
        [0x50, 0x4B, 3, 4, ..] when head.IndexOf("opendocument.spreadsheet"u8) >= 0 =>
            new("an OpenDocument workbook", "Save it as .xlsx, or the sheet as CSV UTF-8."),
        [0x50, 0x4B, 3, 4, ..] or [0x50, 0x4B, 5, 6, ..] =>
            new("a zip archive", "Unzip it, and name the folder or the file that it holds."),
        [0xD0, 0xCF, 0x11, 0xE0, ..] =>
            new("an .xls workbook, or one with a password", "Save it as .xlsx with no password, or as CSV UTF-8."),
        [0x1F, 0x8B, ..] => Gzip,
        [0x42, 0x5A, 0x68, _, 0x31, 0x41, 0x59, ..] => new("a bzip2 archive", "Unpack it with bunzip2."),
        [0, 0, 0x27, 0x0A, 0, 0, 0, 0, ..] => Shapefile,
        [0x89, 0x48, 0x44, 0x46, ..] => new("an OMX or other HDF5 file", "Give it as the demand, beside a network."),
        _ when head.StartsWith("SQLite format 3"u8) =>
            new("a GeoPackage or other SQLite database", $"Export its nodes and links {ToGmns}."),
        _ => null,
    };

    /// <summary>The name of an XML text's first element; empty if the text is not XML.</summary>
    public static string XmlRoot(string head) => Root().Match(head).Groups["name"].Value;

    public InputException Refusal(string place) => new(place, $"This is {Kind}, which is not read here.", Remedy);

    private static ForeignFile? OfText(string head) => XmlRoot(head) switch
    {
        "net" or "edges" or "nodes" => new(
            "a SUMO network",
            "If it was made from OpenStreetMap, name that extract. Otherwise write its tables with netconvert "
            + $"--plain-output-prefix and SUMO's xml2csv.py, and save them {ToGmns}."),
        "network" => new(
            "a MATSim network",
            $"Write its nodes and links with matsim-tools (matsim.read_network), and save them {ToGmns}. MATSim's "
            + "speeds are in metres a second, and its capacities for the whole link."),
        "routes" or "population" or "plans" => new(
            "demand for SUMO or MATSim",
            "Export the trips as a table with the columns o_x, o_y, d_x, d_y and departure_time."),
        "osmChange" => new("a file of changes to OpenStreetMap", "Name a whole extract."),
        "" when GeoJson().IsMatch(head) => new("a GeoJSON file", $"Export its nodes and lines {ToGmns}."),
        _ => null,
    };

    [GeneratedRegex(
        @"\A\uFEFF?(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(\[.*?\])?\s*>)*<(?<name>\w+)", RegexOptions.Singleline)]
    private static partial Regex Root();

    [GeneratedRegex("""\A\uFEFF?\s*\{[^\[]*"type"\s*:\s*"FeatureCollection["]""")]
    private static partial Regex GeoJson();
}
