namespace Dta.Reports;

/// <summary>Some amounts as a box plot shows them. Quartiles are interpolated, as a spreadsheet's are.</summary>
internal sealed record Spread(int Count, double Min, double Q1, double Median, double Q3, double Max, double Mean);

/// <summary>All offers for one via against the winning ones.</summary>
internal sealed record BidSpread(string Via, Spread All, Spread? Winning)
{
    public static IReadOnlyList<BidSpread> ByVia(IEnumerable<(string Via, decimal Amount, bool Won)> offers) =>
    [
        .. offers.GroupBy(offer => offer.Via).OrderBy(via => via.Key, StringComparer.Ordinal).Select(via =>
            new BidSpread(
                via.Key,
                Of(via.Select(offer => offer.Amount))!,
                Of(via.Where(offer => offer.Won).Select(offer => offer.Amount)))),
    ];

    private static Spread? Of(IEnumerable<decimal> amounts)
    {
        var sorted = amounts.Order().ToArray();
        double Mean() => (double)sorted.Average();
        double Quartile(int number)
        {
            var (below, rest) = Math.DivRem((sorted.Length - 1) * number, 4);
            return (double)(rest == 0 ? sorted[below] : sorted[below] + (sorted[below + 1] - sorted[below]) * rest / 4);
        }

        return sorted.Length == 0
            ? null
            : new(sorted.Length, Quartile(0), Quartile(1), Quartile(2), Quartile(3), Quartile(4), Mean());
    }
}
