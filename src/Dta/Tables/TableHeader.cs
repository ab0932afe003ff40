namespace Dta.Tables;

/// <summary>A table's header row and separator, found by looking for the columns that the caller expects.</summary>
internal sealed record TableHeader(char Separator, long Row, string[] Titles)
{
    public const int MostRowsAbove = 100;
    public const int MostColumns = 65_536;

    private const int PreviewLength = 40_000;

    private readonly string[] keys = [.. Titles.Select(KeyOf)];

    /// <summary>The number of columns up to the last that has a name.</summary>
    public int Width { get; } = Array.FindLastIndex(Titles, title => title.Length > 0) + 1;

    public static TableHeader Find(TextFile file, FaultList faults, string[] columns)
    {
        var preview = Preview(file);
        var required = columns.Where(column => column[0] != '?').ToArray();
        var best = Likeliest(preview, columns, required);
        var expected = string.Join(", ", (required.Length > 0 ? required : columns).Select(FirstName));
        if (best is null)
        {
            faults.Add(file.Name, "The file is empty.", $"It needs a header with the columns {expected}.");
        }
        else if (!columns.Any(best.Has))
        {
            faults.Add(
                file.Name,
                $"No header was found in the first {MostRowsAbove} rows.",
                $"Start the table with a row that names the columns {expected}.");
        }
        else if (required.Where(column => !best.Has(column)).ToArray() is { Length: > 0 } missing)
        {
            faults.Add(
                $"{file.Name}, row {best.Row}",
                $"The header has no column {string.Join(" and no column ", missing.Select(FirstName))}.",
                $"The table needs the columns {expected}.");
        }
        else
        {
            return best;
        }

        faults.ThrowIfAny();
        throw new System.Diagnostics.UnreachableException();
    }

    /// <summary>Whether a file has a header with all of the required columns.</summary>
    public static bool Fits(TextFile file, params string[] columns)
    {
        var required = columns.Where(column => column[0] != '?').ToArray();
        return Likeliest(Preview(file), columns, required) is { } best
            && required.All(best.Has) && columns.Any(best.Has);
    }

    /// <summary>A column's name as it is compared: its letters and digits in lower case, without a unit.</summary>
    public static string KeyOf(string title) => Key(WithoutUnit(title));

    /// <summary>Every position of the first of the names, joined by <c>|</c>, that the header has.</summary>
    public int[] Positions(string names)
    {
        foreach (var key in names.Split('|').Select(Key))
        {
            if (keys.Contains(key))
            {
                return [.. Enumerable.Range(0, keys.Length).Where(index => keys[index] == key)];
            }
        }

        return [];
    }

    /// <summary>The text in brackets after a column's name, as in <c>length (km)</c>.</summary>
    public string? Unit(int column) =>
        column >= 0 && Titles[column][WithoutUnit(Titles[column]).Length..] is [_, .. var unit, _] ? unit.Trim() : null;

    /// <summary>
    /// The row and separator that name the most columns. Nothing below a row with all required is tried.
    /// </summary>
    private static TableHeader? Likeliest(string preview, string[] columns, string[] required)
    {
        var (best, bestScore) = ((TableHeader?)null, (Required: -1, Named: -1, Above: 0L, Width: 0));
        foreach (var separator in ",;\t|")
        {
            var candidates = Candidates(preview, separator).TakeWhile(
                header => bestScore.Required < Math.Max(1, required.Length) || header.Row <= best!.Row);
            foreach (var header in candidates)
            {
                var score = (required.Count(header.Has), columns.Count(header.Has), -header.Row, header.Titles.Length);
                (best, bestScore) = score.CompareTo(bestScore) > 0 ? (header, score) : (best, bestScore);
            }
        }

        return best;
    }

    private bool Has(string names) => Positions(names).Length > 0;

    private static string FirstName(string names) => names.TrimStart('?').Split('|')[0];

    private static string WithoutUnit(string title) =>
        title is [.., ')' or ']'] && title.AsSpan().LastIndexOfAny('(', '[') is var open and > 0
            ? title[..open]
            : title;

    private static string Key(string title) => string.Concat(title.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static string Preview(TextFile file)
    {
        using var reader = file.Open();
        var letters = new char[PreviewLength];
        return new string(letters, 0, reader.ReadBlock(letters));
    }

    private static IEnumerable<TableHeader> Candidates(string preview, char separator)
    {
        using var rows = new RowScanner(new StringReader(preview), separator);
        while (rows.Next() && rows.Row <= MostRowsAbove)
        {
            var titles = new string[Math.Min(rows.Count, MostColumns)];
            for (var index = 0; index < titles.Length; index++)
            {
                titles[index] = rows[index].Trim().ToString();
            }

            if (titles.Any(title => title.Length > 0))
            {
                yield return new TableHeader(separator, rows.Row, titles);
            }
        }
    }
}
