using System.Text;
using Dta.Tables;

namespace Dta;

/// <summary>Bids as CSV, one row per amount. <see cref="PermitMarket.ReadBids"/> reads them back.</summary>
public static class BidFile
{
    private static readonly string[] Columns = ["traveler", "origin", "destination", "departure_step", "via", "amount"];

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

    internal static List<Bid> Read(PermitMarket market, string path)
    {
        string[] names = ["traveler|traveller", "origin", "destination", "departure_step", "via", "amount"];
        var faults = new FaultList();
        using var table = TableReader.Open(path, faults, names);
        var columns = Columns.Zip(names).ToDictionary(pair => pair.First, pair => table.Column(pair.Second));
        var travelers = new OrderedDictionary<string, (Bid Bid, List<long> Rows)>();
        for (var count = 1; table.Read(); count++)
        {
            if (count > PermitMarket.MostBids)
            {
                throw new InputException(
                    table.Place(),
                    $"The file has more than {PermitMarket.MostBids:N0} bids.",
                    "Split the period into several rounds.");
            }

            if (ReadRow(market, table, columns) is not { } row || travelers.TryAdd(row.Traveler, (row, [table.Row])))
            {
                continue;
            }

            var (bid, rows) = travelers[row.Traveler];
            var name = TableReader.Quote(row.Traveler);
            if (bid with { Offers = row.Offers } != row)
            {
                table.Fault(
                    columns["traveler"],
                    $"{name} has another trip in row {rows[0]}: "
                        + $"from {bid.Origin} to {bid.Destination} at step {bid.DepartureStep}.",
                    "A traveler makes one trip; give the other trip another name.");
            }
            else if (bid.Offers.ToList().FindIndex(offer => offer.Via == row.Offers[0].Via) is >= 0 and var twin)
            {
                table.Fault(
                    columns["via"],
                    $"{name} already bids for this via in row {rows[twin]}.",
                    "Keep one of the two rows.");
            }
            else
            {
                travelers[row.Traveler] = (bid with { Offers = [.. bid.Offers, row.Offers[0]] }, [.. rows, table.Row]);
            }
        }

        faults.ThrowIfAny();
        return [.. travelers.Values.Select(traveler => traveler.Bid)];
    }

    /// <summary>One row as a bid of its own, or null once all of its faults are reported.</summary>
    private static Bid? ReadRow(PermitMarket market, TableReader table, Dictionary<string, int> columns)
    {
        var name = table.Text(columns["traveler"]);
        var readable = table.TryInt(columns["departure_step"], out var step);
        step = readable ? step : 0;
        var priced = table.TryCents(columns["amount"], out var cents);
        var offer = new BidOffer(table.Text(columns["via"]), Money.Of(priced ? cents : 0));
        var traveler = name.StartsWith('\'') && LooksLikeFormula(name) ? name[1..] : name;
        var bid = new Bid(traveler, table.Text(columns["origin"]), table.Text(columns["destination"]), step, [offer]);
        var faults = new List<InputFault>();
        var bidder = market.Resolve(bid, faults);
        foreach (var (place, problem, remedy) in faults)
        {
            table.Fault(columns[place == "departureStep" ? "departure_step" : place.Split('.')[^1]], problem, remedy);
        }

        return readable && priced && bidder is not null ? market.ToBid(traveler, bidder) : null;
    }

    /// <summary>
    /// Such a name is written after an apostrophe, which keeps it text in a spreadsheet and comes off on reading.
    /// </summary>
    private static bool LooksLikeFormula(string name) =>
        name.AsSpan().TrimStart('\'') is var rest
            && (rest is ['\t' or '\r', ..] || rest.TrimStart() is ['=' or '+' or '-' or '@', ..]);

    private static void Write(Stream stream, IEnumerable<Bid> bids)
    {
        using var csv = new CsvWriter(stream, CsvAudience.Programs, Columns);
        foreach (var bid in bids)
        {
            foreach (var (via, amount) in bid.Offers)
            {
                csv.Text(LooksLikeFormula(bid.Traveler) ? $"'{bid.Traveler}" : bid.Traveler).Text(bid.Origin)
                    .Text(bid.Destination);
                csv.Number(bid.DepartureStep).Text(via).Text(FormattableString.Invariant($"{amount:0.00##########}"))
                    .EndRow();
            }
        }
    }
}
