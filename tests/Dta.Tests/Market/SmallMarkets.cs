namespace Dta.Tests;

/// <summary>Markets small enough to work out by hand.</summary>
internal static class SmallMarkets
{
    /// <summary>
    /// One vehicle a step for 4 steps of a minute. The bridge takes 2 steps and lets one vehicle through in each; the
    /// way round takes 5. A minute costs 1.
    /// </summary>
    public static PermitMarket Bridge(int permits, double vehiclesPerStep = 1, int? windowSteps = null) =>
        PermitMarket.Of(
        new ScenarioBuilder("bridge", 60, 30)
            .Source("in").Road("bridge", 1, 10).Road("round", 50, 200, cells: 4).Sink("out")
            .Connect("in", "bridge", "out").Connect("in", "round.1").Connect("round.4", "out")
            .Demand("in", "out", vehiclesPerStep, 0, 4)
            .Market(new MarketSetup(60, windowSteps, [new Bottleneck("bridge", ["bridge"], permits)]))
            .Build());

    /// <summary>Vickrey's bottleneck: 600 want the same minute on the only bridge, which takes 10 a minute.</summary>
    public static Scenario OneBridge(int steps = 200) => new ScenarioBuilder("one bridge", 60, steps)
        .Source("home").Road("bridge", 10, 40, cells: 2).Sink("work").Connect("home", "bridge", "work")
        .Demand("home", "work", 600, 90, 91)
        .Market(new MarketSetup(15, 1, [new Bottleneck("bridge", ["bridge.1"], 10)]))
        .Build();

    /// <summary>The scenario of <see cref="Bridge"/>, in windows of 2 steps; the first have these permits.</summary>
    public static PermitMarket BridgeByWindow(double vehiclesPerStep, params int?[] permits) => PermitMarket.Of(
        Bridge(0, vehiclesPerStep).Scenario.ToBuilder().Market(new(60, 2,
        [
            new Bottleneck("bridge", ["bridge"], 0) { Capacities = [.. permits, .. new int?[15 - permits.Length]] },
        ])).Build());

    public static Bid ForBridge(string traveler, int step, decimal amount) =>
        new(traveler, "in", "out", step, [new("bridge", amount)]);

    /// <summary>Two bridges in a row, each with a way round, and a second trip that joins between them.</summary>
    public static PermitMarket TwoBridges(int seed)
    {
        var random = new Random(seed);
        var signal = new Signal(4, random.Next(4), [new(0, 3)]);
        return PermitMarket.Of(new ScenarioBuilder($"two-bridges-{seed}", 30, 50)
            .Source("in").Source("side").Sink("out").Road("middle", 8, 40)
            .Road("x", random.Next(1, 3), 8, signal: signal).Road("y", random.Next(1, 4), 8)
            .Road("xr", 4, 16, cells: 3).Road("yr", 3, 12, cells: 4)
            .Connect("in", "x", "middle", "y", "out").Connect("side", "middle")
            .Connect("in", "xr.1").Connect("xr.3", "middle").Connect("middle", "yr.1").Connect("yr.4", "out")
            .Demand("in", "out", 3.5, 0, 12).Demand("side", "out", 1.25, 2, 14).Initial("x", "out", seed % 2)
            .Market(new MarketSetup(15, 6, [new("x", ["x"], random.Next(5, 14)), new("y", ["y"], random.Next(5, 20))]))
            .Build());
    }
}
