using Dta.Tables;

namespace Dta;

/// <summary>An allocation's files.</summary>
internal static class AllocationTables
{
    public static void WriteOutcomes(IEnumerable<TravelerOutcome> outcomes, Stream stream)
    {
        using var csv = new CsvWriter(
            stream,
            CsvAudience.People,
            [
                "traveler", "won", "via", "charge", "origin", "destination", "departure_step",
                "expected_seconds", "reason", "explanation", "route", "granted_step", "winning_amount",
            ]);
        var routes = new Dictionary<IReadOnlyList<string>, byte[]>();
        foreach (var each in outcomes)
        {
            if (!routes.TryGetValue(each.Route, out var route))
            {
                routes[each.Route] = route = csv.Encode(string.Join(' ', each.Route));
            }

            csv.Text(each.Traveler).Flag(each.Won).Text(each.Via).Cents(each.ChargeCents);
            csv.Text(each.Origin).Text(each.Destination).Number(each.DepartureStep).Number(each.ExpectedSeconds, 1);
            csv.Text(each.Reason is { } reason ? Words.Of(reason) : "").Text(each.Explanation).Encoded(route);
            Amount(csv.Number(each.GrantedStep), each.WinningOffer?.Amount).EndRow();
        }
    }

    public static void WritePermits(IEnumerable<PermitUse> permits, string path)
    {
        using var csv = CsvWriter.Create(
            path,
            CsvAudience.People,
            [
                "bottleneck", "window", "start_step", "end_step", "capacity", "sold", "released",
                "lowest_winning_amount", "price",
            ]);
        foreach (var use in permits)
        {
            csv.Text(use.Bottleneck).Number(use.Window).Number(use.StartStep).Number(use.EndStep);
            (use.Priced ? csv.Number(use.Capacity) : csv.Blank()).Number(use.Sold).Number(use.Released, 3);
            Amount(Amount(csv, use.LowestWinningCents / 100m), use.Price).EndRow();
        }
    }

    private static CsvWriter Amount(CsvWriter csv, decimal? amount) =>
        amount is { } known ? csv.Cents((long)(known * 100)) : csv.Blank();
}
