namespace Dta.Import;

/// <summary>Makes zones of single nodes, for demand that names none. They are called after their streets.</summary>
internal sealed class NodeZones(RoadNetwork network)
{
    private const int MostNameLength = 30;

    private readonly HashSet<string> taken =
        new(network.Zones.Select(zone => zone.Id), StringComparer.OrdinalIgnoreCase);

    private readonly Dictionary<int, Zone> byNode = network.Zones.Where(zone => zone.Nodes.Count == 1)
        .DistinctBy(zone => zone.Nodes[0]).ToDictionary(zone => zone.Nodes[0]);

    private readonly ILookup<int, string> streets = network.Links.Where(link => link.Name is not null)
        .SelectMany(link => ((int[])[link.From, link.To]).Select(node => (node, Name: link.Name!)))
        .ToLookup(end => end.node, end => end.Name);

    public Zone At(int node)
    {
        if (!byNode.TryGetValue(node, out var zone))
        {
            var names = streets[node].Select(Plain).Where(name => name.Any(char.IsLetter)).Distinct().ToArray();
            var stem = names.Length > 0 ? names[0] : $"node_{network.Nodes[node].Id}";
            var numbered = Enumerable.Range(2, network.Zones.Count + 1).Select(number => $"{stem}_{number}");
            var id = names.Append(stem).Concat(numbered).First(taken.Add);
            network.Zones.Add(byNode[node] = zone = new Zone(id, [node]));
        }

        return zone;
    }

    /// <summary>A name as an id, which lists of cells can hold. Pages show its underscores as spaces.</summary>
    private static string Plain(string name) => string.Join(
        '_',
        string.Concat(name.Take(MostNameLength).Select(letter => char.IsLetterOrDigit(letter) ? letter : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries));
}
