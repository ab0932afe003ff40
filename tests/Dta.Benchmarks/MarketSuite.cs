using Dta.Tests;

namespace Dta.Benchmarks;

/// <summary>
/// The equilibrium and the allocators. Name any of equilibrium, auto and genetic to run only those parts.
/// </summary>
internal sealed class MarketSuite : ISuite
{
    private const string Small = "springfield-20-heavy";
    private const string Large = "springfield-40-heavy";

    public string Name => "market";

    public void Run(string[] arguments)
    {
        bool Wanted(string part) => arguments.Length == 0 || arguments.Contains(part);
        using var scratch = new ScratchFolder();
        if (Wanted("equilibrium"))
        {
            Equilibria();
        }

        if (!Wanted("auto") && !Wanted("genetic"))
        {
            return;
        }

        var (small, large) = (Bids(Small, scratch), Bids(Large, scratch));
        Measurement.Header(
            "Scenario",
            "Method",
            "Objective",
            "Travel time, h",
            "Revenue",
            "Computing, s",
            "Wall, s",
            "Peak, MB",
            "Against the first");
        if (Wanted("auto"))
        {
            var auto = Allocate(Small, "auto", null, Small, small);
            Allocate(Large, "auto", auto, Large, large);
            var (scenario, bids) = Tenfold(PermitMarket.Of(Scenario.BuiltIn(Small)), small, scratch);
            Allocate($"{Small}, tenfold", "auto", auto, scenario, bids);
            Allocate(Small, "auto --revenue-weight 0", null, Small, small);
            Allocate(Small, "highest-bid", null, Small, small);
        }

        if (Wanted("genetic"))
        {
            Allocate(Large, "genetic", Allocate(Small, "genetic", null, Small, small), Large, large);
        }
    }

    private static void Equilibria()
    {
        static void Solve(string label, params string[] scenario)
        {
            var run = Measurement.Of(["equilibrium", .. scenario, "--summary-only"]);
            Measurement.Row(
                label,
                $"{run["totalTravelTimeHours"]:N2}",
                $"{run["relativeGap"]:0.00000}",
                $"{run["iterations"]}",
                $"{run.Seconds:0.00}",
                $"{run.WallSeconds:0.0}",
                $"{run.PeakMegabytes:0}");
        }

        Measurement.Header(
            "Equilibrium", "Travel time, h", "Relative gap", "Iterations", "Computing, s", "Wall, s", "Peak, MB");
        foreach (var name in new[] { "nguyen-dupuis", "grid-9", Small, "springfield-20-heavy-peaked", Large })
        {
            Solve(name, name);
        }

        Solve("grid-100, to 0.005", "grid-100", "--gap", "0.005");
        if (Repository.Reference("networks/tntp/SiouxFalls") is var folder && Directory.Exists(folder))
        {
            Solve("Sioux Falls, half demand", folder, "--demand-scale", "0.5");
        }

        Console.WriteLine();
    }

    private static Measurement Allocate(string label, string method, Measurement? first, string scenario, string bids)
    {
        var run = Measurement.Of(["allocate", scenario, "--bids", bids, "--method", .. method.Split(' ')]);
        Measurement.Row(
            label,
            method,
            $"{run["objective"]:N2}",
            $"{run["totalTravelTimeHours"]:N2}",
            $"{run["revenue"]:N2}",
            $"{run.Seconds:0.0}",
            $"{run.WallSeconds:0.0}",
            $"{run.PeakMegabytes:0}",
            first is null ? "" : $"{run.Seconds / first.Seconds:0.0} times as long");
        return run;
    }

    /// <summary>The reference bids where they are at hand, or else bids simulated in the same way.</summary>
    private static string Bids(string name, ScratchFolder scratch)
    {
        if (Repository.Reference($"scenarios/{name}.bids.csv") is var reference && File.Exists(reference))
        {
            return reference;
        }

        BidFile.Write(scratch[$"{name}.csv"], PermitMarket.Of(Scenario.BuiltIn(name)).SimulateBids());
        return scratch[$"{name}.csv"];
    }

    /// <summary>
    /// Ten times the demand, the roads' capacities and the permits, and each bid ten times with new amounts.
    /// </summary>
    private static (string Scenario, string Bids) Tenfold(PermitMarket market, string bids, ScratchFolder scratch)
    {
        var (scenario, setup, random) = (market.Scenario, market.Scenario.Market!, new Random(1));
        new ScenarioBuilder(scenario.Name, scenario.StepSeconds, scenario.Steps)
            .Add(
                scenario.Cells.Select(
                    cell => cell with { MaxFlow = 10 * cell.MaxFlow, MaxVehicles = 10 * cell.MaxVehicles }))
            .Add(scenario.Connectors)
            .Add(scenario.Demand.Select(row => row with { VehiclesPerStep = 10 * row.VehiclesPerStep }))
            .Market(setup with
            {
                Bottlenecks = [.. setup.Bottlenecks.Select(neck => neck with { Capacity = 10 * neck.Capacity })],
            })
            .Build()
            .Save(scratch["tenfold.json"]);
        BidFile.Write(
            scratch["tenfold.csv"],
            from bid in market.ReadBids(bids)
            from copy in Enumerable.Range(0, 10)
            select bid with
            {
                Traveler = $"{bid.Traveler}-{copy}",
                Offers = [.. bid.Offers.Select(offer => offer with { Amount = random.Next(401) / 100m })],
            });
        return (scratch["tenfold.json"], scratch["tenfold.csv"]);
    }
}
