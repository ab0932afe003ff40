using Dta.Core;
using Dta.Core.Market;
using Microsoft.FSharp.Core;

namespace Dta;

/// <summary>One allocation from start to end: the search, its checkpoints, and the comparisons.</summary>
internal sealed class AllocationRun(
    BidRound round, IProgress<AllocationProgress>? progress, CancellationToken cancellation)
{
    private readonly AllocationOptions options = round.Options;
    private readonly Driver driver = new(round.Scenario, round.Options, null, cancellation);
    private double done;

    public AllocationResult Run()
    {
        RequireMemory();
        progress?.Report(new("preparing", 0, options.Generations, null, 0));
        using var yardsticks = new Yardsticks(round, driver, cancellation);
        var state = Search();
        Report("evaluating", state, 0.8);
        var market = new EquilibriumResult(driver, Words.Of(options.Method), state.Best.Traffic);
        if (options.Compare)
        {
            Report("comparing", state, 0.85);
        }

        var (noMarket, optimum) = yardsticks.Finish();

        Report(options.Compare ? "comparing" : "evaluating", state, 1);
        return new AllocationResult(round, state, market.Traffic, noMarket, optimum, driver.Seconds);
    }

    private void RequireMemory()
    {
        Equilibrium.RequireMemory(round.Scenario, 2 * driver.Threads);
        if (options.Method != AllocationMethod.HighestBid)
        {
            var population = options.Method == AllocationMethod.Genetic
                ? options.Population * (round.Core.Bids.Length / 2.0)
                : 0;
            var routeSteps = round.Core.Demand.Sum(rates => 8.0 * rates.Count(rate => rate > 0));
            var table = (double)round.Scenario.Steps * round.Scenario.Connectors.Count;
            var lanes = 64.0 * driver.Threads * (table + (3 * routeSteps));
            MemoryGuard.Require(
                population + lanes,
                round.Scenario.Name,
                "The search",
                "Use fewer threads, a smaller population, or --method highest-bid.");
        }
    }

    private SearchState Search()
    {
        IAlgorithm<SearchState> search = new Search(
            round.Core,
            (Allocator)options.Method,
            new GeneticSettings(
                options.Seed, options.Population, options.Generations, options.Crossover, options.Mutation),
            options.Evaluator is { } evaluator ? FSharpOption<IEvaluator>.Some(new BatchEvaluator(evaluator)) : null);
        var identity = new Lazy<byte[]>(round.Identity);
        var first = options.Checkpoint switch
        {
            null => search.Init(driver),
            var saved when Checkpoint.belongs(identity.Value, saved) => Checkpoint.restore(driver, round.Core, saved),
            _ => throw new InputException(
                "checkpoint",
                "It is damaged, or is of another scenario, other bids, other settings or another version.",
                "Allocate without it."),
        };

        // The first evaluation may have been cut short, and then even a search with nothing left to do is unfinished.
        var cutShort = driver.Interrupted;
        var savedAt = 0.0;
        Report("searching", first, 0.05);
        var last = driver.Resume(search, first, state =>
        {
            Report("searching", state, 0.05 + (0.75 * state.Generation / state.LastGeneration));
            if (options.SaveCheckpoint is { } save
                && (driver.Interrupted || driver.Seconds - savedAt >= options.CheckpointInterval.TotalSeconds))
            {
                save(Checkpoint.save(identity.Value, state));
                savedAt = driver.Seconds;
            }
        });
        if (cutShort)
        {
            driver.Status = cancellation.IsCancellationRequested ? RunStatus.Cancelled : RunStatus.TimeLimit;
        }

        return last;
    }

    private void Report(string stage, SearchState state, double fraction)
    {
        // A search may plan more generations as it goes, and a progress bar should not run backwards.
        done = Math.Max(done, fraction);
        progress?.Report(new(stage, state.Generation, state.LastGeneration, state.History[^1], done));
    }
}
