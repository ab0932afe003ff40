using Dta.Core;

namespace Dta.Drawing;

/// <summary>Runs of cells without a fork or merge, and the junctions at which they meet.</summary>
internal static class CellChains
{
    /// <summary>Cuts the cells into chains in driving order, going on only where <paramref name="continues"/>.</summary>
    public static List<int[]> Of(Network network, IEnumerable<int> cells, Func<int, int, bool> continues)
    {
        int Next(int cell) =>
            network.Leaving[cell] is [var only] && network.To[only] is var into
            && network.Entering[into].Length == 1 && continues(cell, into)
                ? into
                : -1;
        var followers = cells.Select(Next).ToHashSet();
        var taken = new bool[network.CellCount];
        var chains = new List<int[]>();

        // Cells on a closed ring all follow another, so they come last.
        foreach (var first in cells.OrderBy(followers.Contains).Where(cell => !taken[cell]))
        {
            List<int> chain = [];
            for (var cell = first; cell >= 0 && !taken[cell]; cell = Next(cell))
            {
                taken[cell] = true;
                chain.Add(cell);
            }

            chains.Add([.. chain]);
        }

        return chains;
    }

    /// <summary>By end (2 x chain for its start, one more for its end): a number shared by ends that meet.</summary>
    public static int[] Junctions(Network network, List<int[]> chains)
    {
        var parent = Enumerable.Range(0, 2 * chains.Count).ToArray();
        int Root(int end)
        {
            while (parent[end] != end)
            {
                end = parent[end] = parent[parent[end]];
            }

            return end;
        }

        var startingAt = chains.Index().ToDictionary(chain => chain.Item[0], chain => chain.Index);
        foreach (var (chain, cells) in chains.Index())
        {
            foreach (var connector in network.Leaving[cells[^1]])
            {
                if (startingAt.TryGetValue(network.To[connector], out var next))
                {
                    parent[Root(2 * chain + 1)] = Root(2 * next);
                }
            }
        }

        return [.. Enumerable.Range(0, parent.Length).Select(Root)];
    }
}
