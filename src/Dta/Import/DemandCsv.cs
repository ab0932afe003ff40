using Dta.Tables;

namespace Dta.Import;

/// <summary>Reads a table of origin, destination and volume, with or without periods.</summary>
internal sealed class DemandCsv
{
    private const string OriginNodes = "o_node_id|from_node_id|origin_node_id|origin_node";
    private const string Origins =
        "o_zone_id|orig_taz|from_zone_id|origin_zone_id|origin_zone|origin|o_zone|o_taz|from|" + OriginNodes;

    private const string Destinations =
        "d_zone_id|dest_taz|to_zone_id|destination_zone_id|destination_zone|destination|d_zone|d_taz|to|"
        + "d_node_id|to_node_id|destination_node_id|destination_node";

    private const string Volumes = "volume|total|trips|demand|flow|vehicles";

    private readonly TableReader table;
    private readonly TripTable trips;
    private readonly int period;
    private readonly int start;
    private readonly int end;
    private (string Text, int Number)? lastPeriod;
    private string? onlyLabel;

    private DemandCsv(TableReader table, TripTable trips)
    {
        (this.table, this.trips) = (table, trips);
        period = table.Column("time_period|demand_period|period");
        start = table.Column("start_time|departure_start|start");
        end = table.Column("end_time|departure_end|end");
    }

    public static bool Fits(TextFile file) => TableHeader.Fits(file, Origins, Destinations, Volumes);

    public static TripTable Read(ImportJob job, TextFile file)
    {
        using var table = job.Track(
            new TableReader(file, job.Faults, Origins, Destinations, Volumes) { MostRows = TripTable.MostRows });
        var (origin, destination, volume) = (table.Column(Origins), table.Column(Destinations), table.Column(Volumes));
        var trips = new TripTable { Source = file.Name, NamesNodes = origin == table.Column(OriginNodes) };
        var reader = new DemandCsv(table, trips);
        while (table.Read())
        {
            if (!(table.HasId(origin) & table.HasId(destination)))
            {
                continue;
            }

            var (from, to) = (trips.Number(table.Span(origin)), trips.Number(table.Span(destination)));
            if (table.IsMissing(volume))
            {
                job.Notes.Tally("Demand rows with no volume, read as no trips", $"row {table.Row}");
            }
            else if (table.Amount(volume) is { } count and > 0 && reader.Period() is { } number)
            {
                trips.Rows.Add(new TripRow(from, to, number, count));
            }
        }

        return trips;
    }

    /// <summary>The row's period; null, with a fault, if it is unreadable or the table mixes kinds of period.</summary>
    private int? Period()
    {
        if (start < 0 && end < 0 && period < 0)
        {
            return 0;
        }

        var hasEnds = !table.IsBlank(start) || !table.IsBlank(end);
        var text = hasEnds ? $"{table.Span(start)}-{table.Span(end)}" : table.Span(period).ToString();
        if (lastPeriod is { } last && last.Text == text)
        {
            return last.Number;
        }

        // One name for the whole table, such as AM, says no more than no name.
        var span = ClockText.Span(text);
        if (span is null ? hasEnds || trips.Periods.Count > 0 || (onlyLabel ??= text) != text : onlyLabel is not null)
        {
            table.Fault(
                hasEnds ? start : period,
                span is null
                    ? $"{TableReader.Quote(text)} does not say when these trips depart."
                    : "This row has clock times, but rows above it have none.",
                "Give every row's period as clock times, such as 0700_0800, or start_time 07:00 and end_time 08:00.");
            return null;
        }

        lastPeriod = (text, span is { } times ? trips.Number(times) : 0);
        return lastPeriod.Value.Number;
    }
}
