using Dta.Tables;

namespace Dta.Import.Trips;

/// <summary>Reads demand as a table with origins down the side and destinations along the top.</summary>
internal sealed class DemandMatrix
{
    /// <summary>Of this many rows, the labels are compared with the header's.</summary>
    private const int RowsSampled = 200;

    /// <summary>Rounding a cell to whole trips moves it by up to this. Such errors add up as a square root.</summary>
    private const double Rounding = 0.5;

    private readonly ImportJob job;
    private readonly TableReader table;
    private readonly TripTable trips;
    private readonly int[] zoneColumns;
    private readonly int totalColumn;
    private readonly int[] numbers;
    private readonly Sum[] columnSums;
    private readonly bool isTransposed;

    private DemandMatrix(ImportJob job, TableReader table)
    {
        (this.job, this.table, trips) = (job, table, new TripTable { Source = table.Name });
        var titles = table.Titles;
        var labelled = Enumerable.Range(1, titles.Count - 1).Where(column => titles[column].Length > 0).ToArray();
        totalColumn = labelled.LastOrDefault(column => IsTotal(titles[column]), -1);
        zoneColumns = [.. labelled.Where(column => !IsTotal(titles[column]) && !IsRemark(titles[column]))];
        Array.ForEach([0, totalColumn, .. zoneColumns], column => table.Use(column));
        numbers = [.. titles.Select(_ => -1)];
        columnSums = new Sum[titles.Count];
        isTransposed = titles[0].ToUpperInvariant().Split(['/', '\\'], StringSplitOptions.TrimEntries)
            is ["TO" or "D" or "DEST" or "DESTINATION", "FROM" or "O" or "ORIG" or "ORIGIN"];
    }

    /// <summary>The row that names the destinations; null if the file is no matrix.</summary>
    public static TableHeader? Header(TextFile file) =>
        ",;\t|".Select(separator => Header(file, separator)).OfType<TableHeader>().MaxBy(header => header.Width);

    public static TripTable Read(ImportJob job, TextFile file, TableHeader header)
    {
        using var table = job.Track(new TableReader(file, job.Faults, header));
        var matrix = new DemandMatrix(job, table);
        var (down, across) = matrix.isTransposed ? ("destinations", "origins") : ("origins", "destinations");
        job.Notes.Assume($"{file.ShortName} is a matrix, with {down} down the side and {across} along the top.");
        return matrix.ReadRows();
    }

    private static TableHeader? Header(TextFile file, char separator)
    {
        using var rows = new RowScanner(file.Open(), separator);
        List<(long Row, int Width, string[] Fields)> sample = [];
        while (sample.Count < RowsSampled && rows.Next() && rows.Count <= TableHeader.MostColumns)
        {
            var width = rows.Count;
            while (width > 0 && rows[width - 1].IsWhiteSpace())
            {
                width--;
            }

            // Only the first rows can be the header. Of the rest, the label will do.
            var kept = sample.Count < 10 ? width : Math.Min(width, 1);
            if (width > 1)
            {
                sample.Add((rows.Row, width, [.. Enumerable.Range(0, kept).Select(at => rows[at].Trim().ToString())]));
            }
            else if (rows.Row > TableHeader.MostRowsAbove && sample.Count == 0)
            {
                break;
            }
        }

        return (
            from at in Enumerable.Range(0, Math.Clamp(sample.Count - 1, 0, 10))
            let below = sample[(at + 1)..]

            // R leaves out the corner, so that its header is one field short.
            let titles = sample[at].Fields[0].Length > 0 && below.All(row => row.Width == sample[at].Width + 1)
                && below[0].Fields[0] == sample[at].Fields[0]
                ? ["", .. sample[at].Fields]
                : sample[at].Fields
            where NamesZones(titles, [.. below.Select(row => row.Fields[0])])
            select new TableHeader(separator, sample[at].Row, titles)).FirstOrDefault();
    }

    /// <summary>A list with a misspelt header, or numbers with no labels, must not pass for a matrix.</summary>
    private static bool NamesZones(string[] titles, string[] sideLabels)
    {
        static string[] Zones(IEnumerable<string> labels) =>
        [
            .. labels.Where(label => label.Length > 0 && !IsTotal(label) && !IsRemark(label))
                .Select(label => IdIndex.Plain(label).ToString().ToUpperInvariant()),
        ];
        var (across, down) = (Zones(titles.Skip(1)), Zones(sideLabels));
        var shared = across.Intersect(down).Count();
        if (across.Length < 2 || down.Length == 0)
        {
            return false;
        }

        return NumberText.TryParse(titles[0], out _)
            ? shared == down.Length && shared == Math.Min(across.Length, sideLabels.Length)
                && across.Distinct().Count() == across.Length && (shared == across.Length || shared > RowsSampled / 2)
            : shared * 2 > Math.Min(across.Length, down.Length)
                || (across.All(label => label.All(char.IsAsciiDigit)) && across.Distinct().Count() == across.Length
                    && down.All(label => label.All(char.IsAsciiDigit)));
    }

    private static bool IsTotal(string label) => TableHeader.KeyOf(label) is "total" or "totals" or "sum" or "all"
        or "grandtotal" or "rowtotal" or "columntotal" or "rowsum" or "colsum" or "summe" or "gesamt" or "σ"
        or "productions" or "attractions";

    private static bool IsRemark(string label) =>
        TableHeader.KeyOf(label) is "name" or "zonename" or "notes" or "note" or "comment" or "comments" or "remarks";

    private TripTable ReadRows()
    {
        var labels = new HashSet<string>(StringComparer.Ordinal);
        foreach (var column in zoneColumns.Where(column => !labels.Add(IdIndex.Plain(table.Titles[column]).ToString())))
        {
            job.Faults.Add(
                $"{table.Name}, column {column + 1}",
                $"Zone {TableReader.Quote(table.Titles[column])} has a column already.",
                "Give each zone one column.");
        }

        labels.Clear();
        while (table.Read())
        {
            if (IsTotal(table.Span(0).ToString()))
            {
                Array.ForEach(zoneColumns, column => Compare(column, columnSums[column]));
            }
            else if (table.Id(0) is { } zone && labels.Add(zone))
            {
                ReadRow(zone);
            }
            else if (!table.IsBlank(0))
            {
                table.Fault(0, $"Zone {table.Quote(0)} has a row already.", "Give each matrix a file or a sheet.");
            }
        }

        return trips;
    }

    private void ReadRow(string zone)
    {
        var (side, sum) = (-1, default(Sum));
        foreach (var column in zoneColumns)
        {
            if (table.Span(column) is "" or "0" or "-" or "–" || table.Amount(column) is not ({ } count and > 0))
            {
                continue;
            }

            side = side < 0 ? trips.Number(zone) : side;
            var top = numbers[column] < 0 ? numbers[column] = trips.Number(table.Titles[column]) : numbers[column];
            trips.Rows.Add(isTransposed ? new TripRow(top, side, 0, count) : new TripRow(side, top, 0, count));
            (sum, columnSums[column]) = (sum.Plus(count), columnSums[column].Plus(count));
        }

        Compare(totalColumn, sum);
        if (trips.Rows.Count > TripTable.MostRows)
        {
            throw TripTable.TooLong(table.Name);
        }
    }

    private void Compare(int column, Sum sum)
    {
        if (table.Span(column) is not "-" && table.Amount(column) is { } stated
            && Math.Abs(stated - sum.Trips) > Rounding * Math.Sqrt(sum.Cells + 1))
        {
            job.Notes.Tally(
                $"Totals in {Path.GetFileName(table.Name)} that are not the sum of their cells",
                $"row {table.Row}, {table.Titles[column]}: {stated:#,0.##} against {sum.Trips:#,0.##}",
                "The cells were read. Check that none is missing.");
        }
    }

    private readonly record struct Sum(double Trips, int Cells)
    {
        public Sum Plus(double trips) => new(Trips + trips, Cells + 1);
    }
}
