using Dta.Core.Regions;

namespace Dta;

public sealed partial class Scenario
{
    /// <summary>
    /// This scenario with a region for every cell. Cells that name none are cut into compact regions of similar size,
    /// called <c>auto-1</c>, <c>auto-2</c> and so on, as the gradient and rolling methods would cut them.
    /// </summary>
    /// <param name="size">The cells in each new region; null for 32.</param>
    /// <exception cref="InputException">The size is below 1.</exception>
    public Scenario WithRegions(int? size = null)
    {
        var faults = new FaultList();
        RegionalChecks.Count(faults, nameof(size), size);
        faults.ThrowIfAny();
        return new RegionMap(this, size).Scenario;
    }
}

/// <summary>A scenario's regions, named and automatic.</summary>
internal sealed class RegionMap
{
    public RegionMap(Scenario scenario, int? size)
    {
        var numbers = new OrderedDictionary<string, int>();
        int Number(string name) => numbers.TryAdd(name, numbers.Count) ? numbers.Count - 1 : numbers[name];
        int[] named =
            [.. scenario.Cells.Select(cell => string.IsNullOrWhiteSpace(cell.Region) ? -1 : Number(cell.Region))];
        RegionOf =
            Partition.complete(scenario.Core.Network, Math.Min(size ?? Partition.UsualSize, named.Length), named);
        for (var (suffix, count) = (1, RegionOf.Max() + 1); numbers.Count < count; suffix++)
        {
            Number($"auto-{suffix}");
        }

        Names = [.. numbers.Keys];
        Scenario = named.Contains(-1) ? WithRegions(scenario) : scenario;
    }

    /// <summary>The scenario with every cell's region written in.</summary>
    public Scenario Scenario { get; }

    /// <summary>By cell.</summary>
    public int[] RegionOf { get; }

    /// <summary>By region.</summary>
    public string[] Names { get; }

    /// <summary>An upper limit on slots plus arcs, known before they are laid out.</summary>
    public static double Variables(Core.Scenario core) =>
        core.Ways.Sum(ways => ways.Moves.Count(moves => moves > 0) + (double)core.Network.To.Count(
            cell => ways.Moves[cell] >= 0));

    private Scenario WithRegions(Scenario scenario)
    {
        var builder = scenario.ToBuilder();
        builder.Cells.Clear();
        builder.Add(scenario.Cells.Select((cell, index) => cell with { Region = Names[RegionOf[index]] }));
        return builder.Build();
    }
}
