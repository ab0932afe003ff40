using System.Diagnostics;
using Dta.Tests;

namespace Dta.Benchmarks;

/// <summary>
/// The market with clearing prices. Name any of scale, springfield, grid, anaheim and quality; the default is the first
/// two. Names of built-in scenarios limit quality to those.
/// </summary>
internal sealed class ClearingSuite : ISuite
{
    private const string Heavy = "springfield-20-heavy";

    private static readonly SimulatedBidOptions ByTime = new() { Values = SimulatedValues.Time };

    private static readonly ProposalOptions ByWindow = new() { PerWindow = true };

    public string Name => "clearing";

    public void Run(string[] arguments)
    {
        var wanted = arguments.Length == 0 ? ["scale", "springfield"] : arguments;
        using var scratch = new ScratchFolder();
        if (wanted.Except(["quality", .. Scenario.BuiltInNames]).Any())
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
            var proposed = Propose(Heavy, Scenario.BuiltIn(Heavy), ByWindow);
            Clear($"{Heavy}, its own market", Scenario.BuiltIn(Heavy), Simulate(Scenario.BuiltIn(Heavy)), scratch);
            Clear($"{Heavy}, the proposed market", proposed, Simulate(proposed), scratch);
        }

        if (wanted.Contains("grid"))
        {
            Grid(demandMinutes: 15);
            Grid(demandMinutes: 60);
        }

        if (wanted.Contains("anaheim"))
        {
            Anaheim(scratch);
        }

        if (wanted.Contains("quality"))
        {
            Quality(wanted.Intersect(Scenario.BuiltInNames).ToList() is [_, ..] named ? named : Scenario.BuiltInNames);
        }
    }

    private static void Grid(int demandMinutes)
    {
        // 120 streets join 6 by 6 junctions, and each zone has two connectors.
        using var folder = new ScratchFolder();
        new GeneratedRegion(120 + (2 * 24), 24).Write(folder, 400 * demandMinutes);
        var grid = Importer.Read(
            folder.Path, new() { StepSeconds = 6, DemandMinutes = demandMinutes, HorizonMinutes = 2 * demandMinutes });
        var label = $"36 junctions, {grid.Scenario.Steps:N0} steps, one thread";
        Propose(label, grid.Scenario, new() { Count = 10, Threads = 1 });
    }

    private static void Anaheim(ScratchFolder scratch)
    {
        var folder = Repository.Reference("networks/tntp/Anaheim");
        if (!Directory.Exists(folder))
        {
            Console.WriteLine("Anaheim is not at hand, so it is left out.");
            return;
        }

        var scenario = Propose("Anaheim", Importer.Read(folder).Scenario, ByWindow);
        if (scenario.Market!.Bottlenecks.Count == 0)
        {
            scenario = Propose("Anaheim", scenario, new());
        }

        // A copy has no forecast yet.
        scenario = scenario.ToBuilder().Build();
        var clock = new Clock();
        var offers = PermitMarket.ForClearing(scenario).Offers.Sum(trip => trip.PricedRoutes.Count);
        clock.Print("Anaheim, opening", $"{offers:N0} offers");
        Clear("Anaheim, clearing", scenario, Simulate(scenario), scratch);
    }

    /// <summary>The part of the gain between no market and the optimum's bound that each kind of round wins.</summary>
    private static void Quality(IEnumerable<string> names)
    {
        SimulatedBidOptions[] rounds = [ByTime, ByTime with { Share = 0.1 }, ByTime with { FlexibleMinutes = 10 }];
        Measurement.Header(
            "Scenario", "Roads", "No market, h", "Bound, h", "All bid", "A tenth", "10 flexible minutes");
        foreach (var name in names)
        {
            var scenario = Scenario.BuiltIn(name);
            var proposal = MarketProposal.For(scenario, ByWindow);
            var roads = proposal.Scenario.Market!.Bottlenecks;
            if (roads.Count == 0)
            {
                Measurement.Row(name, "0", $"{proposal.NoMarketHours:N2}", "", "no market", "no market", "no market");
                continue;
            }

            var market = PermitMarket.ForClearing(proposal.Scenario);
            var bound = Optimizer.Solve(scenario).Summary.LowerBoundHours!.Value;
            string Gain(SimulatedBidOptions bids)
            {
                var result = market.Allocate(
                    market.SimulateBids(bids), new() { Method = AllocationMethod.Clearing, Compare = false });
                var (free, shifts) = (result.NoMarketHours!.Value, (double)result.Clearing!.ShiftCost);
                var cost = result.TotalTravelTimeHours + result.ShiftedHours
                    + (shifts / proposal.Scenario.Market!.ValueOfTimePerHour);
                return result.Waived ? "waived" : $"{cost:N2} h, {100 * (free - cost) / (free - bound):0.0}%";
            }

            Measurement.Row(
                [name, $"{roads.Count}", $"{proposal.NoMarketHours:N2}", $"{bound:N2}", .. rounds.Select(Gain)]);
        }
    }

    private static Scenario Propose(string label, Scenario scenario, ProposalOptions options)
    {
        var clock = new Clock();
        var proposal = MarketProposal.For(scenario, options);
        label += options.PerWindow ? ", propose --per-window" : $", propose --count {options.Count}";
        var saving = $"{proposal.Scenario.Market!.Bottlenecks.Count} roads save {proposal.Forecast.SavedHours:N1} h";
        clock.Print(label, saving);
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

    /// <summary>Times work in this process. Its CPU time still means something on a busy machine.</summary>
    private sealed class Clock
    {
        private readonly Stopwatch watch = Stopwatch.StartNew();
        private readonly TimeSpan cpuBefore = Environment.CpuUsage.TotalTime;

        public void Print(string label, string result) => Measurement.Row(
            label, $"{watch.Elapsed.TotalSeconds:0.0}", "", "",
            $"{result}; {(Environment.CpuUsage.TotalTime - cpuBefore).TotalSeconds:0.0} s of CPU");
    }
}
