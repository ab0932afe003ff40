using Dta.Tables;

namespace Dta.Import;

/// <summary>A span of clock time, in seconds after midnight.</summary>
internal readonly record struct Period(double Start, double End);

/// <summary>Trips between two of a table's ids, in one of its periods (0 if it has none).</summary>
internal readonly record struct TripRow(int Origin, int Destination, int Period, double Trips);

/// <summary>A demand table before its ids are matched to the network. It keeps only rows that have trips.</summary>
internal sealed class TripTable
{
    /// <summary>A full table of 7,000 zones.</summary>
    public const int MostRows = 50_000_000;

    private readonly Dictionary<string, int> numbers = new(StringComparer.Ordinal);
    private readonly Dictionary<Period, int> periodNumbers = [];

    /// <summary>The file that it came from; null if there is none.</summary>
    public string? Source { get; init; }

    /// <summary>The header says that the ids are nodes.</summary>
    public bool NamesNodes { get; init; }

    public List<string> Ids { get; } = [];

    public List<Period> Periods { get; } = [];

    public List<TripRow> Rows { get; } = [];

    /// <summary>Reads the table that the options name or else the folder's own, which may be absent.</summary>
    public static TripTable Read(ImportJob job, string? own)
    {
        if ((job.Options.DemandFile ?? own) is not { } path)
        {
            return new TripTable();
        }

        var file = job.Open(path);
        return Tntp.TntpTrips.Recognizes(file) ? Tntp.TntpTrips.Read(job, file) : DemandCsv.Read(job, file);
    }

    public int Number(ReadOnlySpan<char> id)
    {
        id = IdIndex.Plain(id);
        if (!numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(id, out var number))
        {
            Ids.Add(id.ToString());
            numbers.Add(Ids[^1], number = Ids.Count - 1);
        }

        return number;
    }

    public int Number(Period period)
    {
        if (periodNumbers.TryAdd(period, Periods.Count))
        {
            Periods.Add(period);
        }

        return periodNumbers[period];
    }
}
