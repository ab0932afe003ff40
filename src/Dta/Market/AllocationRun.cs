using Dta.Core;
using Dta.Core.Market;
using Microsoft.FSharp.Core;

namespace Dta;

/// <summary>One allocation from start to end: the search, its checkpoints, and the comparisons.</summary>
internal sealed class AllocationRun(
    BidRound round, IProgress<AllocationProgress>? progress, CancellationToken cancellation)
{
    private readonly AllocationOptions options = round.Options;
    private readonly Driver driver = new(
        round.Scenario, round.Options with { Checkpoints = new AllocationCheckpoints(round) }, null, cancellation);

    private AllocationProgress last = new("preparing", 0, 0, null, 0);

    public AllocationResult Run()
    {
        RequireMemory();
        progress?.Report(new("preparing", 0, options.Generations, null, 0));
        using var yardsticks = new Yardsticks(round, driver, cancellation);
        var settlement = options.Method == AllocationMethod.Clearing ? Clear() : SearchOutcomes.Of(round, Search());
        Report("evaluating", settlement, 0.8);
        var traffic = Load(settlement);
        if (options.Compare)
        {
            Report("comparing", settlement, 0.85);
        }

        var (noMarket, optimum) = yardsticks.Finish();
        if (options.IsGuarded && noMarket is null)
        {
            // A round that the guard has not seen must not pass for a finished one.
            MarkCutShort();
            traffic = Load(settlement);
        }
        else if (options.IsGuarded && Guard.Objection(round, settlement, traffic, noMarket!.Traffic) is { } objection)
        {
            settlement = Guard.Waive(round, settlement, noMarket.Routes, objection);
            traffic = Load(settlement);
        }

        Report(options.Compare ? "comparing" : "evaluating", settlement, 1);
        return new AllocationResult(round, settlement, traffic, noMarket?.Traffic, optimum, driver.Seconds);
    }

    private RunResult Load(Settlement settlement) =>
        new EquilibriumResult(DriverOn(settlement.Scenario), Words.Of(options.Method), settlement.Traffic).Traffic;

    /// <summary>Shifted departures are another scenario. Only clearing shifts any, and it has no history.</summary>
    private Driver DriverOn(Scenario scenario) =>
        scenario == round.Scenario ? driver : new(scenario, options, null, cancellation) { Status = driver.Status };

    private void MarkCutShort() =>
        driver.Status = cancellation.IsCancellationRequested ? RunStatus.Cancelled : RunStatus.TimeLimit;

    private Settlement Clear()
    {
        var settlement = ClearingOutcomes.Of(round, driver);
        if (driver.Interrupted)
        {
            MarkCutShort();
        }

        return settlement;
    }

    private void RequireMemory()
    {
        Equilibrium.RequireMemory(round.Scenario, 2 * driver.Threads);
        if (options.Method is AllocationMethod.Auto or AllocationMethod.Genetic)
        {
            var population = options.Method == AllocationMethod.Genetic
                ? options.Population * (round.Core.Bids.Length / 2.0)
                : 0;
            var routeSteps = round.Core.Demand.Sum(rates => 8.0 * rates.Count(rate => rate > 0));
            var table = (double)round.Scenario.Steps * round.Scenario.Connectors.Count;
            var vectors = 64.0 * driver.Threads * (table + (3 * routeSteps));
            MemoryGuard.Require(
                population + vectors,
                round.Scenario.Name,
                "The search",
                "Use fewer threads, a smaller population, or "
                + $"{Spelled.AllocationMethod.Set(AllocationMethod.HighestBid)}.");
        }
    }

    private SearchState Search()
    {
        var search = new Search(
            round.Core,
            (Allocator)options.Method,
            new GeneticSettings(
                options.Seed, options.Population, options.Generations, options.Crossover, options.Mutation),
            options.Evaluator is { } evaluator ? FSharpOption<IEvaluator>.Some(new BatchEvaluator(evaluator)) : null);
        var first = driver.First(search);

        // The first evaluation may have been cut short, and then even a search with nothing left to do is unfinished.
        var cutShort = driver.Interrupted;
        Report("searching", first, 0.05);
        var ended = driver.Resume(
            search,
            first,
            state => Report("searching", state, 0.05 + (0.75 * state.Generation / state.LastGeneration)));
        if (cutShort)
        {
            MarkCutShort();
        }
        else if (driver.Interrupted)
        {
            // A search drops an interrupted generation, so unlike other methods it can go on from where it stopped.
            driver.Save(search, ended);
        }

        return ended;
    }

    private void Report(string stage, SearchState state, double fraction) =>
        Report(new(stage, state.Generation, state.LastGeneration, state.History[^1], fraction));

    private void Report(string stage, Settlement settlement, double fraction) =>
        Report(last with { Stage = stage, Objective = last.Objective ?? settlement.History[^1], Fraction = fraction });

    private void Report(AllocationProgress now)
    {
        // A search may plan more generations as it goes, and a progress bar should not run backwards.
        last = now with { Fraction = Math.Max(last.Fraction, now.Fraction) };
        progress?.Report(last);
    }
}
