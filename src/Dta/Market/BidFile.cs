using System.Text;
using Dta.Tables;

namespace Dta;

/// <summary>Bids as CSV, one row per amount. <see cref="PermitMarket.ReadBids(string)"/> reads them back.</summary>
public static class BidFile
{
    private static readonly string[] Columns = ["traveler", "origin", "destination", "departure_step", "via", "amount"];

    private static readonly string[] FlexibleColumns =
        ["earliest_step", "latest_step", "early_cost_per_minute", "late_cost_per_minute"];

    /// <summary>Writes a file. An earlier one is replaced whole or not at all.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, IEnumerable<Bid> bids) => SafeFile.Write(path, stream => Write(stream, bids));

    /// <summary>Writes the text of a file.</summary>
    public static void Write(TextWriter writer, IEnumerable<Bid> bids) =>
        WriteAsText(writer, stream => Write(stream, bids));

    internal static void WriteAsText(TextWriter writer, Action<Stream> write)
    {
        using var stream = new MemoryStream();
        write(stream);
        writer.Write(Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length));
    }

    /// <summary>
    /// Such a name is written after an apostrophe, which keeps it text in a spreadsheet and comes off on reading.
    /// </summary>
    internal static bool LooksLikeFormula(string name) =>
        name.AsSpan().TrimStart('\'') is var rest
            && (rest is ['\t' or '\r', ..] || rest.TrimStart() is ['=' or '+' or '-' or '@', ..]);

    private static void Write(Stream stream, IEnumerable<Bid> bids)
    {
        static string Amount(decimal amount) => FormattableString.Invariant($"{amount:0.00##########}");

        var all = bids.ToList();
        var anyFlexible = all.Exists(bid => bid.Flexibility is not null);
        using var csv = new CsvWriter(
            stream, CsvAudience.Programs, anyFlexible ? [.. Columns, .. FlexibleColumns] : Columns);
        foreach (var bid in all)
        {
            foreach (var (via, amount) in bid.Offers)
            {
                csv.Text(LooksLikeFormula(bid.Traveler) ? $"'{bid.Traveler}" : bid.Traveler).Text(bid.Origin)
                    .Text(bid.Destination).Number(bid.DepartureStep).Text(via).Text(Amount(amount));
                if (bid.Flexibility is var (earliest, latest, early, late))
                {
                    csv.Number(earliest).Number(latest).Text(Amount(early)).Text(Amount(late));
                }
                else if (anyFlexible)
                {
                    csv.Blank().Blank().Blank().Blank();
                }

                csv.EndRow();
            }
        }
    }
}
