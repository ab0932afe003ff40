using System.Text.RegularExpressions;

namespace Dta.Tables;

// Every column that holds data is either asked for or listed as unused, with no work for the table's caller.
internal sealed partial class TableReader
{
    private readonly HashSet<int> used = [];
    private readonly List<int> emptySoFar;

    /// <summary>The columns and sheets that were not read. Ask once the rows are through.</summary>
    public InputNotes Notes => NotesOn([this]);

    /// <summary>What none of the readers used. Several may have read one file.</summary>
    public static InputNotes NotesOn(IReadOnlyList<TableReader> tables)
    {
        List<string> unused = [], warnings = [];
        foreach (var readers in tables.GroupBy(table => table.Name))
        {
            var (name, titles) = (readers.First().file.ShortName, readers.First().header.Titles);
            var columns = readers.SelectMany(table => Enumerable.Range(0, titles.Length).Except(table.emptySoFar))
                .Except(readers.SelectMany(table => table.used))
                .Order()
                .Select(column => titles[column].Length > 0 ? Shorten(titles[column], 60) : $"column {column + 1}")
                .ToArray();
            unused.AddRange(columns.Select(title => $"{name}: {title}"));
            if (columns.Where(title => BearsOnTraffic().IsMatch(TableHeader.KeyOf(title))).ToArray() is [_, ..] weighty)
            {
                warnings.Add(
                    $"Columns of {name} that were not read, and may change the answer: {string.Join(", ", weighty)}. "
                    + "If they should count, put their values in the columns that are read.");
            }
        }

        unused.AddRange(
            tables.SelectMany(table => table.file.SheetsOfBook).Except(tables.Select(table => table.file.ShortName)));
        return new InputNotes([], warnings, unused);
    }

    /// <summary>Whether the header has a column. Asking does not count as using it.</summary>
    public bool Has(string names) => header.Positions(names).Length > 0;

    /// <summary>A column's position, or -1. Asking does not count as using it.</summary>
    public int Position(string names) => header.Positions(names) is [var first, ..] ? first : -1;

    /// <summary>A look ahead at the first field of a column that holds anything; null if none does.</summary>
    public string? FirstValue(int column)
    {
        using var scanner = RowsBelowHeader();
        while (scanner.Next())
        {
            if (!NumberText.IsMissing(scanner[column]))
            {
                return scanner[column].Trim().ToString();
            }
        }

        return null;
    }

    /// <summary>Every position of a column that may be repeated with other values.</summary>
    public int[] Columns(string names)
    {
        var positions = header.Positions(names);
        used.UnionWith(positions);
        return positions;
    }

    /// <summary>A column that the answer does not depend on: where it is repeated, the repeats are unused.</summary>
    public int LooseColumn(string names) => header.Positions(names) is [var first, ..] ? Use(first) : -1;

    /// <summary>Counts a column as used that is read by its position.</summary>
    public int Use(int column)
    {
        used.Add(column);
        return column;
    }

    /// <summary>Takes back <see cref="Column"/>, for a column that turned out not to be read.</summary>
    public void LeaveUnused(int column) => used.Remove(column);

    private void NoteData()
    {
        for (var at = emptySoFar.Count - 1; at >= 0; at--)
        {
            if (!rows[emptySoFar[at]].IsEmpty && !IsMissing(emptySoFar[at]))
            {
                emptySoFar.RemoveAt(at);
            }
        }
    }

    [GeneratedRegex(
        "^(?!vdf|ref|obs|ped|.*raw$).*(speed|oneway|twoway|depart|scale|factor|capacity|toll|closed|closure|volume"
        + "|trips|demand|earliest|latest|percent|amount)"
        + "|^(num|numberof|n)?lanes|^(pce|pcu|mode|weight|time|hour|period|direction|active|status)$"
        + "|^(start|end)(time|minute|step)|^(early|late)cost")]
    private static partial Regex BearsOnTraffic();
}
