using System.Diagnostics;
using Dta.Tests;

namespace Dta.Benchmarks;

/// <summary>
/// The market with clearing prices. Name any of scale, springfield, quality and anaheim; the default is the first two.
/// </summary>
internal sealed class ClearingSuite : ISuite
{
    private const string Heavy = "springfield-20-heavy";

    private static readonly SimulatedBidOptions ByTime = new() { Values = SimulatedValues.Time };

    public string Name => "clearing";

    public void Run(string[] arguments)
    {
        var wanted = arguments.Length == 0 ? ["scale", "springfield"] : arguments;
        using var scratch = new ScratchFolder();
        if (wanted.Except(["quality"]).Any())
        {
            Measurement.Header("Case", "Computing, s", "Wall, s", "Peak, MB", "Result");
        }

        if (wanted.Contains("scale"))
        {
            var tenth = Clear("10,000 bids of 20 options", Bridge(10_000), BridgeBids(10_000), scratch);
            Clear("100,000 bids of 20 options", Bridge(100_000), BridgeBids(100_000), scratch, tenth);
        }

        if (wanted.Contains("springfield"))
        {
            var proposed = Propose(Heavy, Scenario.BuiltIn(Heavy));
            Clear($"{Heavy}, its own market", Scenario.BuiltIn(Heavy), Simulate(Scenario.BuiltIn(Heavy)), scratch);
            Clear($"{Heavy}, the proposed market", proposed, Simulate(proposed), scratch);
        }

        if (wanted.Contains("anaheim"))
        {
            Anaheim(scratch);
        }

        if (wanted.Contains("quality"))
        {
            Quality();
        }
    }

    private static void Anaheim(ScratchFolder scratch)
    {
        var folder = Repository.Reference("networks/tntp/Anaheim");
        if (!Directory.Exists(folder))
        {
            Console.WriteLine("Anaheim is not at hand, so it is left out.");
            return;
        }

        var scenario = Propose("Anaheim", Importer.Read(folder).Scenario);
        if (scenario.Market!.Bottlenecks.Count == 0)
        {
            scenario = Propose("Anaheim", scenario, perWindow: false);
        }

        // A copy has no forecast yet.
        scenario = scenario.ToBuilder().Build();
        var clock = Stopwatch.StartNew();
        var offers = PermitMarket.ForClearing(scenario).Offers.Sum(trip => trip.PricedRoutes.Count);
        Measurement.Row("Anaheim, opening", $"{clock.Elapsed.TotalSeconds:0.0}", "", "", $"{offers:N0} offers");
        Clear("Anaheim, clearing", scenario, Simulate(scenario), scratch);
    }

    /// <summary>The part of the gain between no market and the optimum's bound that each kind of round wins.</summary>
    private static void Quality()
    {
        SimulatedBidOptions[] rounds = [ByTime, ByTime with { Share = 0.1 }, ByTime with { FlexibleMinutes = 10 }];
        Measurement.Header(
            "Scenario", "Roads", "No market, h", "Bound, h", "All bid", "A tenth", "10 flexible minutes");
        foreach (var name in new[] { Heavy, "springfield-20-heavy-peaked", "grid-9" })
        {
            var scenario = Scenario.BuiltIn(name);
            var proposal = MarketProposal.For(scenario, new() { PerWindow = true });
            var (market, roads) = (PermitMarket.ForClearing(proposal.Scenario), proposal.Scenario.Market!.Bottlenecks);
            var bound = Optimizer.Solve(scenario).Summary.LowerBoundHours!.Value;
            string Gain(SimulatedBidOptions bids)
            {
                var result = market.Allocate(
                    market.SimulateBids(bids), new() { Method = AllocationMethod.Clearing, Compare = false });
                var (free, shifts) = (result.NoMarketHours!.Value, (double)result.Clearing!.ShiftCost);
                var cost = result.TotalTravelTimeHours + result.ShiftedHours
                    + (shifts / proposal.Scenario.Market!.ValueOfTimePerHour);
                return result.Waived ? "waived" : $"{cost:N1} h, {100 * (free - cost) / (free - bound):0.0}%";
            }

            Measurement.Row(
            [
                name, $"{roads.Count}", $"{proposal.NoMarketHours:N1}", $"{bound:N1}",
                .. rounds.Select(bids => roads.Count == 0 ? "no market" : Gain(bids)),
            ]);
        }
    }

    private static Scenario Propose(string label, Scenario scenario, bool perWindow = true)
    {
        var clock = Stopwatch.StartNew();
        var proposal = MarketProposal.For(scenario, new() { PerWindow = perWindow });
        label += perWindow ? ", propose --per-window" : ", propose";
        var saving = $"{proposal.Scenario.Market!.Bottlenecks.Count} roads save {proposal.Forecast.SavedHours:N1} h";
        Measurement.Row(label, $"{clock.Elapsed.TotalSeconds:0.0}", "", "", saving);
        return proposal.Scenario;
    }

    private static IReadOnlyList<Bid> Simulate(Scenario scenario) =>
        PermitMarket.ForClearing(scenario).SimulateBids(ByTime);

    /// <summary>The whole command, with the forecast, the traffic that follows and the guard's equilibrium.</summary>
    private static Measurement Clear(
        string label, Scenario scenario, IEnumerable<Bid> bids, ScratchFolder scratch, Measurement? tenth = null)
    {
        scenario.Save(scratch["market.json"]);
        BidFile.Write(scratch["bids.csv"], bids);
        var run = Measurement.Of(
            "allocate", scratch["market.json"], "--bids", scratch["bids.csv"], "--method", "clearing",
            "--no-comparison");
        var result = (bool)run.Summary["waived"]! ? "waived" : $"{run["winners"]:N0} of {run["bidders"]:N0} win";
        Measurement.Row(
            label,
            $"{run.Seconds:0.00}",
            $"{run.WallSeconds:0.0}",
            $"{run.PeakMegabytes:0}",
            tenth is null ? result : $"{result}; {run.Seconds / tenth.Seconds:0.0} times as long");
        return run;
    }

    /// <summary>A bridge with no way round, which takes 100 minutes for those who want to leave within 40.</summary>
    private static Scenario Bridge(int travelers) => new ScenarioBuilder("bridge", 60, 300)
        .Source("home").Road("bridge", travelers / 100, travelers / 25, cells: 2).Sink("work")
        .Connect("home", "bridge", "work").Demand("home", "work", travelers / 40, 60, 100)
        .Market(new MarketSetup(15, 1, [new Bottleneck("bridge", ["bridge.1"], travelers / 100)]))
        .Build();

    /// <summary>Simulated bids that each take any of 20 minutes, so that neighbouring windows compete.</summary>
    private static IEnumerable<Bid> BridgeBids(int travelers)
    {
        var random = new Random(1);
        for (var index = 0; index < travelers; index++)
        {
            var (step, early) = (60 + (index % 40), random.Next(30, 200) / 1000m);
            yield return new Bid($"t{index}", "home", "work", step, [new("bridge", random.Next(500, 2500) / 100m)])
            {
                Flexibility = new(step - 12, step + 7, early, 4 * early),
            };
        }
    }
}
