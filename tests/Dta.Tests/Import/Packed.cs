using System.IO.Compression;
using System.Security;
using System.Text;
using PureHDF;

namespace Dta.Tests.Import;

/// <summary>Writes workbooks, OMX files and archives.</summary>
internal static class Packed
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>
    /// A file that another program wrote: openpyxl and PyTables the same 265.1 trips, and h5py the files that point
    /// outside themselves or in a circle.
    /// </summary>
    public static string Written(string name) => Path.Combine(Repository.Root, "tests/Dta.Tests/Import/Written", name);

    public static string Write(this ScratchFolder folder, string name, byte[] bytes)
    {
        File.WriteAllBytes(folder[name], bytes);
        return folder[name];
    }

    /// <summary>Each sheet is given as CSV without quotes. A field with # is an error, and with = a formula.</summary>
    public static byte[] Workbook(params (string Name, string Csv)[] sheets) => Zip(WorkbookParts(sheets));

    public static Dictionary<string, string> WorkbookParts(params (string Name, string Csv)[] sheets)
    {
        string Each(Func<int, string> item) => string.Concat(Enumerable.Range(0, sheets.Length).Select(item));
        var parts = sheets.Index().ToDictionary(
            sheet => $"xl/worksheets/sheet{sheet.Index}.xml",
            sheet => $"<worksheet xmlns='{Main}'><sheetData>{Rows(sheet.Item.Csv)}</sheetData></worksheet>");
        parts["xl/workbook.xml"] = $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>"
            + Each(at => $"<sheet name='{sheets[at].Name}' sheetId='{at + 1}' r:id='s{at}'/>") + "</sheets></workbook>";
        parts["xl/_rels/workbook.xml.rels"] =
            "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
            + Each(at => $"<Relationship Id='s{at}' Type='{Relations}/worksheet' Target='worksheets/sheet{at}.xml'/>")
            + "</Relationships>";
        return parts;
    }

    public static byte[] Omx(int[]? zones, params (string Name, double[,] Cells)[] matrices)
    {
        var data = new H5Group();
        Array.ForEach(matrices, matrix => data[matrix.Name] = matrix.Cells);
        var file = new H5File { ["data"] = data };
        if (zones is not null)
        {
            file["lookup"] = new H5Group { ["taz"] = zones };
        }

        using var bytes = new MemoryStream();
        file.Write(bytes);
        return bytes.ToArray();
    }

    public static byte[] Zip(Dictionary<string, string> files, (string Name, int Megabytes)? filler = null)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var (name, text) in files)
            {
                using var entry = archive.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }

            if (filler is var (fillerName, megabytes))
            {
                using var entry = archive.CreateEntry(fillerName, CompressionLevel.Fastest).Open();
                var zeros = new byte[1 << 20];
                Array.ForEach(new int[megabytes], _ => entry.Write(zeros));
            }
        }

        return bytes.ToArray();
    }

    public static byte[] Gzip(string text)
    {
        using var bytes = new MemoryStream();
        using (var packer = new GZipStream(bytes, CompressionLevel.Fastest))
        {
            packer.Write(Encoding.UTF8.GetBytes(text));
        }

        return bytes.ToArray();
    }

    private static string Rows(string csv) => string.Concat(csv.Split('\n').Select((line, row) =>
        $"<row r='{row + 1}'>{string.Concat(line.Split(',').Select((field, at) => Cell(at, row, field)))}</row>"));

    private static string Cell(int column, int row, string field) => $"<c r='{(char)('A' + column)}{row + 1}'"
        + field switch
        {
            "" => "/>",
            ['#', ..] => $" t='e'><v>{field}</v></c>",
            ['=', .. var formula] => $"><f>{formula}</f><v/></c>",
            _ when field.All(letter => char.IsAsciiDigit(letter) || letter == '.') => $"><v>{field}</v></c>",
            _ => $" t='inlineStr'><is><t>{SecurityElement.Escape(field)}</t></is></c>",
        };
}
