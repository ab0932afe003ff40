using Dta.Tables;

namespace Dta.Import;

/// <summary>Where a matrix has its zones' labels.</summary>
/// <param name="Header">The row of destinations.</param>
/// <param name="LabelColumn">The column of origins; -1 for a square of bare numbers, whose header is made up.</param>
internal sealed record MatrixLayout(TableHeader Header, int LabelColumn)
{
    /// <summary>Of this many rows, the labels are compared with the header's.</summary>
    private const int RowsSampled = 200;

    /// <summary>How far down and across the labels may stand, behind titles and margins.</summary>
    private const int HeaderRows = 10, LabelColumns = 4;

    /// <summary>Null if the file is no matrix.</summary>
    public static MatrixLayout? Of(TextFile file) => ",;\t|".Select(separator => Of(Sample(file, separator), separator))
        .OfType<MatrixLayout>().MaxBy(layout => layout.Header.Width);

    public static bool IsZone(string label) => label.Length > 0 && !IsTotal(label)
        && TableHeader.KeyOf(label) is not ("name" or "zonename" or "note" or "notes" or "comment" or "comments"
            or "remark" or "remarks");

    public static bool IsTotal(string label) => TableHeader.KeyOf(label) is "total" or "totals" or "sum" or "all"
        or "grandtotal" or "rowtotal" or "columntotal" or "rowsum" or "colsum" or "summe" or "gesamt" or "σ"
        or "productions" or "attractions";

    private static MatrixLayout? Of(List<SampledRow> sample, char separator) => (
        from at in Enumerable.Range(0, Math.Clamp(sample.Count - 1, 0, HeaderRows))
        let below = sample[(at + 1)..]

        // R leaves out the corner, so that its header is one field short.
        let titles = below[0].Fields[0] is [_, ..] first && first == sample[at].Fields[0]
            && below.All(row => row.Width == sample[at].Width + 1)
            ? ["", .. sample[at].Fields]
            : sample[at].Fields
        from column in Enumerable.Range(0, Math.Min(LabelColumns, titles.Length))
        where NamesZones(titles[column..], [.. below.Select(row => row.Fields.ElementAtOrDefault(column) ?? "")])
        select new MatrixLayout(new TableHeader(separator, sample[at].Row, titles), column)).FirstOrDefault()
        ?? Bare(sample, separator);

    /// <summary>Three rows of origin, destination and volume are square too, but have no zero diagonal.</summary>
    private static MatrixLayout? Bare(List<SampledRow> sample, char separator) =>
        sample is [{ Row: 1, Width: var size }, ..] && sample.Count == Math.Min(size, RowsSampled)
        && sample.All(row => row.Width == size && row.Fields.All(field => Number(field) is not null))
        && (size > 3 || sample.Index().All(row => Number(row.Item.Fields[row.Index]) == 0))
            ? new MatrixLayout(new TableHeader(separator, 0, [.. Enumerable.Range(1, size).Select(id => $"{id}")]), -1)
            : null;

    private static double? Number(string text) =>
        NumberText.TryParse(text.Replace(',', '.'), out var value) ? value : null;

    private static List<SampledRow> Sample(TextFile file, char separator)
    {
        using var rows = new RowScanner(file.Open(), separator);
        List<SampledRow> sample = [];
        while (sample.Count < RowsSampled && rows.Next() && rows.Count <= TableHeader.MostColumns
            && (sample.Count > 0 || rows.Row <= TableHeader.MostRowsAbove))
        {
            var width = rows.Count;
            while (width > 0 && rows[width - 1].IsWhiteSpace())
            {
                width--;
            }

            if (width > 1)
            {
                var kept = Enumerable.Range(0, sample.Count < HeaderRows ? width : Math.Min(width, LabelColumns));
                sample.Add(new SampledRow(rows.Row, width, [.. kept.Select(at => rows[at].Trim().ToString())]));
            }
        }

        return sample;
    }

    /// <summary>A list with a misspelt header, or numbers with no labels, must not pass for labels.</summary>
    private static bool NamesZones(string[] titles, string[] sideLabels)
    {
        static string[] Zones(IEnumerable<string> labels) =>
            [.. labels.Where(IsZone).Select(label => IdIndex.Loose(label).ToUpperInvariant())];
        static bool AreNumbers(string[] labels) =>
            labels.All(label => label.All(char.IsAsciiDigit)) && labels.Distinct().Count() == labels.Length;
        var (across, down) = (Zones(titles.Skip(1)), Zones(sideLabels));
        if (across.Length < 2 || down.Length * 2 <= sideLabels.Length)
        {
            return false;
        }

        return Number(titles[0]) is { } corner
            ? (corner == 0 || corner == across.Length) && AreNumbers(across) && across[0] != "0"
                && across.Take(down.Length).SequenceEqual(down)
                && (across.Length == down.Length || down.Length > RowsSampled / 2)
            : across.Intersect(down).Count() * 2 > Math.Min(across.Length, down.Length)
                || (AreNumbers(across) && AreNumbers(down));
    }

    private sealed record SampledRow(long Row, int Width, string[] Fields);
}
