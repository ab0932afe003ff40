using System.Globalization;
using System.Text.RegularExpressions;
using Dta.Tables;

namespace Dta.Import;

/// <summary>Reads a TNTP trip table: <c>Origin n</c>, then pairs of destination and trips.</summary>
internal static partial class TntpTrips
{
    public static bool Recognizes(TextFile file)
    {
        using var reader = file.Open();
        var head = new char[4096];
        return file.Name.EndsWith(".tntp", StringComparison.OrdinalIgnoreCase)
            || Marker().IsMatch(head.AsSpan(0, reader.ReadBlock(head)));
    }

    public static TripTable Read(ImportJob job, TextFile file)
    {
        var trips = new TripTable { Source = file.Name };
        var numbers = new Dictionary<int, int>();
        int Number(int zone) => numbers.TryGetValue(zone, out var number)
            ? number
            : numbers[zone] = trips.Number(zone.ToString(CultureInfo.InvariantCulture));

        using var lines = new TntpScanner(file, job.Faults);
        int? origin = null;
        while (lines.Next())
        {
            var first = 0;
            if (lines.IsWord(0, "Origin"))
            {
                (origin, first) = (lines.TryNode(1, "Origin", out var zone) ? Number(zone) : 0, 2);
            }

            if (origin is null)
            {
                lines.Fault(
                    "destination", "Trips are listed before any origin.", "Put a line such as 'Origin 1' above.");
                origin = 0;
            }

            for (var word = first; word < lines.Count; word += 2)
            {
                if (!lines.TryNode(word, "destination", out var destination)
                    || !lines.TryAmount(word + 1, "trips", out var count))
                {
                    break;
                }

                if (lines.HasColonAfter(word + 1))
                {
                    lines.Fault("trips", $"Destination {destination} has none.", "Write 0, or leave the entry out.");
                    break;
                }

                if (count > 0)
                {
                    trips.Rows.Add(new TripRow(origin.Value, Number(destination), 0, count));
                }
            }

            lines.RefuseBeyond(trips.Rows.Count, TripTable.MostRows);
        }

        var total = trips.Rows.Sum(row => row.Trips);
        if (origin is null)
        {
            job.Faults.Add(file.Name, "The file lists no origin.", "Check that it is a whole TNTP trip table.");
        }
        else if (lines.NumberTag("TOTAL OD FLOW") is { } declared && Math.Abs(declared - total) > 0.5 + (1e-5 * total))
        {
            job.Notes.Warn(
                $"{Path.GetFileName(file.Name)} declares {declared:#,0.##} trips but lists {total:#,0.##}. "
                + "Is it cut short?");
        }

        return trips;
    }

    [GeneratedRegex(
        @"<NUMBER OF ZONES>|<END OF METADATA>|(^|[\r\n])[ \t]*Origin[ \t]+[0-9]+[ \t]*[\r\n]",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Marker();
}
