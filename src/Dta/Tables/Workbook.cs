using System.Buffers;
using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Dta.Tables;

/// <summary>Turns the sheets of an .xlsx workbook into CSV text, so that one reader serves both.</summary>
internal static class Workbook
{
    /// <summary>For the XML inside, and for the text made of it. A full sheet of five columns has 200 MB.</summary>
    public const long MostBytes = 256L << 20;

    /// <summary>For all but the sheets: shared texts and styles are held in memory as objects.</summary>
    public const long MostSharedBytes = 64L << 20;

    /// <summary>Empty cells take no room in the file, but take time to pass.</summary>
    public const long MostCells = 100_000_000;

    public const int MostSheets = 250;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;|\t\"\r\n");

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool Recognizes(Stream stream)
    {
        try
        {
            if (stream.ReadByte() != 'P' || stream.ReadByte() != 'K')
            {
                return false;
            }

            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            return archive.Entries.Any(entry => entry.Name.ToUpperInvariant() is "WORKBOOK.XML" or "WORKBOOK.BIN");
        }
        catch (InvalidDataException)
        {
            return false;
        }
        finally
        {
            stream.Position = 0;
        }
    }

    /// <summary>The sheets that hold anything, as UTF-8.</summary>
    public static List<(string Name, byte[] Text)> Read(string name, Stream stream)
    {
        try
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            RefuseIfLarge(name, archive);
            var flaws = WorkbookFlaws.In(archive);
            stream.Position = 0;
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(stream, new() { LeaveOpen = true });
            if (reader.ResultsCount > MostSheets)
            {
                throw new InputException(
                    name, $"It has more than the limit of {MostSheets} sheets.", "Copy the table to a new workbook.");
            }

            List<(string Name, byte[] Text)> sheets = [];
            var (cells, bytes) = (0L, 0L);
            do
            {
                if ((cells += (long)reader.RowCount * reader.FieldCount) > MostCells)
                {
                    throw new InputException(
                        name,
                        $"Its sheets span more than the limit of {MostCells:N0} cells.",
                        "Delete the rows and columns beyond the table, or save it as CSV UTF-8.");
                }

                var text = TextOf(reader, flaws.GetValueOrDefault(reader.Name) ?? [], MostBytes - bytes)
                    ?? throw Unpacking.TooLarge(name, MostBytes);
                bytes += text.Length;
                if (text.AsSpan().ContainsAnyExcept((byte)'\n'))
                {
                    sheets.Add((reader.Name, text));
                }
            }
            while (reader.NextResult());
            return sheets;
        }
        catch (Exception error) when (Unpacking.IsDamage(error))
        {
            throw new InputException(
                name,
                $"The workbook is damaged: {TableReader.Shorten(error.Message, 200)}",
                "Save it again from the spreadsheet, as .xlsx or CSV UTF-8.");
        }
    }

    public static bool IsSheet(ZipArchiveEntry entry) =>
        entry.FullName.StartsWith("xl/worksheets/", StringComparison.OrdinalIgnoreCase);

    private static void RefuseIfLarge(string name, ZipArchive archive)
    {
        var read = archive.Entries.Where(entry => !entry.FullName.StartsWith("xl/media/", StringComparison.Ordinal));
        Unpacking.RefuseAbove(name, archive.Entries, MostBytes);
        Unpacking.RefuseAbove(name, read.Where(entry => !IsSheet(entry)), MostSharedBytes);
        foreach (var entry in read.Where(entry => entry.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase)))
        {
            using var xml = entry.Open();
            Unpacking.CheckXml(name, xml, MostBytes);
        }
    }

    /// <summary>The current sheet; null if it is longer than allowed.</summary>
    private static byte[]? TextOf(IExcelDataReader sheet, Dictionary<(int, int), string> flaws, long mostBytes)
    {
        using var text = new MemoryStream();
        using var writer = new StreamWriter(text);
        for (var row = 0; sheet.Read(); row++)
        {
            for (int column = 0, written = 0; column < sheet.FieldCount; column++)
            {
                var flaw = flaws.Count > 0 ? flaws.GetValueOrDefault((row, column)) : null;
                if ((flaw ?? Field(sheet, column)) is not { Length: > 0 } field)
                {
                    continue;
                }

                if (text.Length + field.Length > mostBytes)
                {
                    return null;
                }

                for (; written < column; written++)
                {
                    writer.Write(',');
                }

                writer.Write(field.AsSpan().ContainsAny(NeedQuotes) ? $"\"{field.Replace("\"", "\"\"")}\"" : field);
            }

            writer.Write('\n');
        }

        writer.Flush();
        return text.ToArray();
    }

    private static string? Field(IExcelDataReader sheet, int column) => sheet.GetValue(column) switch
    {
        null => null,
        string words => words.Trim(),
        TimeSpan span => Clock(span),
        DateTime { Year: <= 1900 or 1904, DayOfYear: 1 or >= 364 } time => Clock(time.TimeOfDay),
        DateTime date => date.AddMilliseconds(500).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    private static string Clock(TimeSpan time) => (long)Math.Round(time.TotalSeconds) is var seconds && seconds % 60 > 0
        ? $"{seconds / 3600:00}:{seconds / 60 % 60:00}:{seconds % 60:00}"
        : $"{seconds / 3600:00}:{seconds / 60 % 60:00}";
}
