namespace Dta.Tests;

/// <summary>Small congested networks with cycles, signals, merges, diverges and an initial state.</summary>
internal static class RandomScenarios
{
    /// <summary>A ring of roads with chords, so that every sink can be reached from everywhere.</summary>
    public static Scenario Create(int seed)
    {
        var random = new Random(seed);
        var (roads, zones, steps) = (random.Next(4, 9), random.Next(1, 4), random.Next(20, 36));
        var builder = new ScenarioBuilder($"random-{seed}", 6, steps);
        string AnyRoad() => $"r{random.Next(roads)}";
        for (var road = 0; road < roads; road++)
        {
            var (maxFlow, cycle) = (random.Next(1, 6), random.Next(3, 7));
            var signal = random.Next(4) == 0
                ? new Signal(cycle, random.Next(cycle), [new(0, random.Next(1, cycle))])
                : null;
            builder.Road(
                $"r{road}", maxFlow, maxFlow * random.Next(2, 5), random.Next(1, 4), random.Next(1, 4) / 3.0, signal);
        }

        var ring = Enumerable.Range(0, roads).Select(road => (From: $"r{road}", To: $"r{(road + 1) % roads}"));
        var chords = Enumerable.Range(0, roads).Select(_ => (From: AnyRoad(), To: AnyRoad()));
        foreach (var (from, to) in ring.Concat(chords).Where(link => link.From != link.To).Distinct())
        {
            builder.Connect(from, to);
        }

        for (var zone = 0; zone < zones; zone++)
        {
            builder.Source($"in{zone}", random.Next(3) == 0 ? 4 : null).Connect($"in{zone}", AnyRoad());
            builder.Sink($"out{zone}", random.Next(3) == 0 ? 2 : null).Connect(AnyRoad(), $"out{zone}");
        }

        for (var row = 0; row <= 2 * zones; row++)
        {
            var start = random.Next(4);
            builder.Demand(
                $"in{random.Next(zones)}",
                $"out{random.Next(zones)}",
                0.2 + 2 * random.NextDouble(),
                start,
                start + random.Next(1, 7));
        }

        var parked = builder.Build().Cells[0];
        return builder.Initial(parked.Id, "out0", parked.MaxVehicles!.Value * random.Next(3) / 2).Build();
    }
}
