using System.IO.Compression;
using System.Xml;

namespace Dta.Tables;

/// <summary>
/// Finds the cells that ExcelDataReader gives as blank although they are not: errors such as #DIV/0!, and formulas
/// that a program wrote and no spreadsheet has worked out. Read as blank, they would lose trips without a word.
/// </summary>
internal static class WorkbookFlaws
{
    private const int MostCells = 1 << 20;
    private const int MostDepth = 64;

    private static readonly XmlReaderSettings Settings =
        new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null, CloseInput = true };

    /// <summary>By sheet, then by row and column from 0: the text to show in the cell.</summary>
    public static Dictionary<string, Dictionary<(int Row, int Column), string>> In(ZipArchive book)
    {
        var parts = book.Entries.ToLookup(entry => entry.Name, StringComparer.OrdinalIgnoreCase);
        var targets = Elements(parts["workbook.xml.rels"], "Relationship")
            .Select(xml => (Id: xml["Id"], File: xml["Target"]?.Split('/')[^1] ?? ""))
            .ToLookup(link => link.Id, link => link.File);
        return Elements(parts["workbook.xml"], "sheet")
            .Select(xml => (Name: xml["name"] ?? "", Id: xml["r:id"]))
            .Take(Workbook.MostSheets + 1).DistinctBy(sheet => sheet.Name).DistinctBy(sheet => sheet.Id)
            .ToDictionary(
                sheet => sheet.Name,
                sheet => InSheet(targets[sheet.Id].SelectMany(file => parts[file]).Where(Workbook.IsSheet).Take(1)));
    }

    private static Dictionary<(int Row, int Column), string> InSheet(IEnumerable<ZipArchiveEntry> sheet)
    {
        var flaws = new Dictionary<(int Row, int Column), string>();
        var (place, kind) = ("", "");
        foreach (var xml in Elements(sheet, null))
        {
            if (xml.LocalName == "c")
            {
                (place, kind) = (xml["r"] ?? "", xml["t"] ?? "");
            }
            else if (xml.LocalName == "f" && kind != "str")
            {
                flaws[Position(place)] = "#formula with no saved result";
            }
            else if (xml.LocalName == "v" && (kind == "e" || flaws.Count > 0) && !xml.IsEmptyElement
                && xml.Read() && xml.NodeType == XmlNodeType.Text)
            {
                flaws.Remove(Position(place));
                if (kind == "e")
                {
                    flaws[Position(place)] = TableReader.Shorten(xml.Value, 20);
                }
            }

            if (flaws.Count > MostCells)
            {
                throw new InvalidDataException($"Over {MostCells:N0} cells are errors, or formulas with no result.");
            }
        }

        return flaws;
    }

    /// <summary>C7 is row 6 and column 2.</summary>
    private static (int Row, int Column) Position(string place) =>
        place.AsSpan().IndexOfAnyInRange('0', '9') is var cut and > 0 && int.TryParse(place.AsSpan(cut), out var row)
            ? (row - 1, place[..cut].Aggregate(0, (column, letter) => (26 * column) + letter - 'A' + 1) - 1)
            : (-1, -1);

    private static IEnumerable<XmlReader> Elements(IEnumerable<ZipArchiveEntry> entries, string? name)
    {
        foreach (var entry in entries)
        {
            using var xml = XmlReader.Create(entry.Open(), Settings);
            while (xml.Read())
            {
                if (xml.Depth > MostDepth)
                {
                    throw new InvalidDataException("Its XML is nested too deeply.");
                }

                if (xml.NodeType == XmlNodeType.Element && (name is null || xml.LocalName == name))
                {
                    yield return xml;
                }
            }
        }
    }
}
