namespace Dta.Tables;

internal sealed partial class TextFile
{
    /// <summary>Null unless this is a whole workbook.</summary>
    private TextFile[]? sheets;

    private string? sheetName;

    /// <summary>For a sheet: the names of all of its workbook's sheets that hold anything.</summary>
    public IReadOnlyList<string> SheetsOfBook { get; private set; } = [];

    /// <summary>The name without its folder. A sheet's is <c>demand.xlsx#AM</c>.</summary>
    public string ShortName => Path.GetFileName(Name);

    /// <summary>Of a workbook, the one sheet that fits, or the one named like the file. Text is itself.</summary>
    public TextFile Sheet(Func<TextFile, bool> fits)
    {
        if (sheets is null or [_])
        {
            return sheets?[0] ?? this;
        }

        var fitting = sheets.Where(fits).ToArray();
        return fitting switch
        {
            [var only] => only,
            [] => throw new InputException(
                Name,
                $"None of its sheets holds the table that is needed: {PartOfFile.List(SheetNames(sheets))}.",
                $"Name the sheet, as in {ShortName}#{sheets[0].sheetName}, to learn what it lacks."),
            _ => Array.Find(fitting, sheet => sheet.IsNamed(Path.GetFileNameWithoutExtension(Name)))
                ?? throw PartOfFile.Ambiguous(Name, "sheets", SheetNames(fitting)),
        };
    }

    /// <summary>The sheet of this name, if this is a workbook that has one.</summary>
    public TextFile? FindSheet(string name) => Array.Find(sheets ?? [], sheet => sheet.IsNamed(name));

    private static TextFile FromSheets(string name, List<(string Name, byte[] Text)> texts)
    {
        if (texts.Count == 0)
        {
            throw new InputException(name, "The workbook is empty.", "Check that it is the right file.");
        }

        TextFile[] sheets =
        [
            .. texts.Select(sheet => new TextFile(
                $"{name}#{sheet.Name}", () => new StreamReader(new MemoryStream(sheet.Text, writable: false)), null)
            {
                sheetName = sheet.Name,
            }),
        ];
        string[] names = [.. sheets.Select(sheet => sheet.ShortName)];
        Array.ForEach(sheets, sheet => sheet.SheetsOfBook = names);
        TextReader Refuse() => throw new InputException(
            name, "This is a workbook, which can hold only tables.", "Give it where a table is asked for.");
        return new TextFile(name, Refuse, null) { sheets = sheets };
    }

    private static string[] SheetNames(TextFile[] some) => [.. some.Select(sheet => sheet.sheetName!)];

    private TextFile Sheet(string name) => FindSheet(name) ?? throw (sheets is null
        ? new InputException(Name, "This is no workbook, so it has no sheets.", $"Leave out #{name}.")
        : new InputException(
            Name,
            $"It has no sheet {TableReader.Quote(name)} that holds anything.",
            $"Name one of {PartOfFile.List(SheetNames(sheets))}."));

    private bool IsNamed(string name) => name.Trim().Equals(sheetName?.Trim(), StringComparison.OrdinalIgnoreCase);
}
