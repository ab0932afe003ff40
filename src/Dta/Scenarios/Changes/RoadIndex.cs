using Dta.Tables;

namespace Dta;

/// <summary>Finds where a road is entered, from its name in roads.csv or the id of a cell.</summary>
internal sealed class RoadIndex
{
    /// <summary>Longer names are compared by their start, which bounds the work on a mistaken file.</summary>
    private const int MostCompared = 64;

    private readonly List<string> names = [];
    private readonly List<int[]> entries = [];
    private readonly IdIndex index;

    public RoadIndex(Scenario scenario)
    {
        var (cells, network) = (scenario.Cells, scenario.Core.Network);
        bool IsFirst(int cell) => network.Entering[cell].All(way => cells[network.From[way]].Road != cells[cell].Road);
        int[] Shared(string road) =>
            scenario.SharedCells.TryGetValue(road, out var id) ? [scenario.CellNumbers[id]] : [];
        var roads = Enumerable.Range(0, cells.Count)
            .Where(cell => cells[cell] is { Road: not null, Kind: CellKind.Road })
            .GroupBy(cell => cells[cell].Road!)
            .Select(road => (Name: road.Key, First: road.Where(IsFirst).DefaultIfEmpty(road.First()).ToArray()))
            .ToList();
        var cellLess = scenario.Roads.Where(road => road.MaxFlow is not null).Select(road => road.Id);
        roads.AddRange([.. cellLess.Except(roads.Select(road => road.Name)).Select(road => (road, Shared(road)))]);

        // The first entry of a name wins: a road, then a cell, then the link id in "Main Street (12)".
        roads.ForEach(road => Add(road.Name, road.First));
        foreach (var (number, cell) in cells.Index())
        {
            Add(cell.Id, [number]);
        }

        foreach (var (name, first) in roads.Where(road => road.Name.EndsWith(')') && road.Name.Contains(" (")))
        {
            Add(name[(name.LastIndexOf(" (", StringComparison.Ordinal) + 2)..^1], first);
        }

        index = new IdIndex(names);
    }

    /// <summary>The cells on which a restriction or toll of this road sits; none if it is unknown.</summary>
    public int[] Entries(ReadOnlySpan<char> name) => index.TryFind(name, out var found) ? entries[found] : [];

    /// <summary>The name of a road that is known but has no cells; null for any other text.</summary>
    public string? CellLess(ReadOnlySpan<char> name) =>
        index.TryFind(name, out var found) && entries[found].Length == 0 ? names[found] : null;

    /// <summary>The name that is fewest edits away, or better one that holds the text, such as a street's.</summary>
    public string Nearest(string name)
    {
        static string Key(string text) => text[..Math.Min(text.Length, MostCompared)].ToUpperInvariant();
        var wanted = new Fastenshtein.Levenshtein(Key(name));
        bool Holds(string other) => name.Length > 3 && other.Contains(name, StringComparison.OrdinalIgnoreCase);
        return names.MinBy(other => (!Holds(other), wanted.DistanceFrom(Key(other))))!;
    }

    private void Add(string name, int[] cells)
    {
        names.Add(name);
        entries.Add(cells);
    }
}
