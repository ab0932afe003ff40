namespace Dta.Drawing;

/// <summary>A point for every cell of a scenario, for drawing it.</summary>
internal static class Layout
{
    /// <summary>
    /// Keeps the cells' own coordinates and fills gaps among them; with none at all, computes a schematic.
    /// </summary>
    public static (double X, double Y)[] Of(Scenario scenario)
    {
        var network = scenario.Core.Network;
        var known = scenario.Cells.Select(cell => GraphLayout.Known(cell.X, cell.Y)).ToArray();
        return known.Any(point => point is not null)
            ? GraphLayout.Place(known, [.. network.From.Zip(network.To, (from, to) => (from, to, 1.0))])
            : Schematic(network);
    }

    /// <summary>
    /// Lays out the junctions and draws each chain of cells between two, so that two-way roads stay together.
    /// </summary>
    private static (double X, double Y)[] Schematic(Core.Network network)
    {
        var runs = CellChains.Of(network, Enumerable.Range(0, network.CellCount), (_, _) => true);
        var junctionOf = CellChains.Junctions(network, runs);
        var chains = runs
            .Select((cells, run) => (Cells: cells, From: junctionOf[2 * run], To: junctionOf[(2 * run) + 1]))
            .ToArray();
        var numbers = chains.SelectMany(chain => (int[])[chain.From, chain.To]).Distinct().Index()
            .ToDictionary(end => end.Item, end => end.Index);
        var junctions = GraphLayout.Place(
            new (double, double)?[numbers.Count],
            [.. chains.Select(chain => (numbers[chain.From], numbers[chain.To], (double)chain.Cells.Length))]);
        var points = new (double X, double Y)[network.CellCount];
        foreach (var parallel in chains.GroupBy(chain => (chain.From, chain.To)))
        {
            var (from, to) = (junctions[numbers[parallel.Key.From]], junctions[numbers[parallel.Key.To]]);
            var (east, north) = (to.X - from.X, to.Y - from.Y);
            foreach (var (rank, chain) in parallel.OrderBy(chain => chain.Cells.Length).Index())
            {
                // The shortest of several chains between two junctions is straight, and the others bow out by turns.
                var bow = 0.3 * ((rank + 1) / 2) * (rank % 2 == 0 ? -1 : 1);

                // A chain that ends where it starts is a petal, each turned a golden angle from the last.
                var radius = from == to ? GraphLayout.Scale * chain.Cells.Length / Math.Tau : 0;
                var (sine, cosine) = double.SinCos(2.4 * rank);
                foreach (var (position, cell) in chain.Cells.Index())
                {
                    var along = (position + 0.5) / chain.Cells.Length;
                    var aside = bow * double.SinPi(along);
                    var (across, up) = (radius * double.SinPi(2 * along), radius * (1 - double.CosPi(2 * along)));
                    points[cell] = (
                        from.X + (along * east) - (aside * north) + (across * cosine) - (up * sine),
                        from.Y + (along * north) + (aside * east) + (across * sine) + (up * cosine));
                }
            }
        }

        return points;
    }
}
