using System.Text.Json;

namespace Dta;

/// <summary>The ways to choose winners.</summary>
public enum AllocationMethod
{
    /// <summary>
    /// The genetic search, started from integer programs. It is never worse than <see cref="HighestBid"/>.
    /// </summary>
    Auto,

    /// <summary>The genetic search from random allocations.</summary>
    Genetic,

    /// <summary>The highest bids win while permits last, whatever they do to traffic.</summary>
    HighestBid,

    /// <summary>
    /// Permits go to those who value them most, and each bottleneck and window has one price: the lowest that clears
    /// it. It takes flexible bids and roads with no way round, and has no use for the weights or a search.
    /// </summary>
    Clearing,
}

/// <summary>What becomes of permits that nobody buys.</summary>
public enum UnsoldPermits
{
    /// <summary>They go free of charge to trips whose quickest route needs them.</summary>
    Release,

    /// <summary>They lapse, and the road stays shut to everyone without a permit.</summary>
    Closed,
}

/// <summary>
/// How to allocate. The objective is time weight × value of time × travel time - revenue weight × revenue.
/// </summary>
public sealed record AllocationOptions : RunOptions
{
    private const int LargestPopulation = 10_000;
    private const int MostGenerations = 100_000;
    private const double LargestWeight = 1e6;

    /// <summary>The method.</summary>
    public AllocationMethod Method { get; init; }

    /// <summary>What becomes of unsold permits.</summary>
    public UnsoldPermits Unsold { get; init; }

    /// <summary>
    /// Whether to waive a round that would cost travelers more time than no market. Null means yes for
    /// <see cref="AllocationMethod.Clearing"/>, and no for the other methods.
    /// </summary>
    public bool? Guard { get; init; }

    /// <summary>The weight of travel time.</summary>
    public double TimeWeight { get; init; } = 1;

    /// <summary>The weight of revenue.</summary>
    public double RevenueWeight { get; init; } = 1;

    /// <summary>The same bids, options and seed give the same allocation.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>
    /// Allocations that the search keeps. For <see cref="AllocationMethod.Auto"/> it is an upper limit.
    /// </summary>
    public int Population { get; init; } = 250;

    /// <summary>Generations of the search. For <see cref="AllocationMethod.Auto"/> it is an upper limit.</summary>
    public int Generations { get; init; } = 200;

    /// <summary>Children by crossover in each generation, as a part of the population.</summary>
    public double Crossover { get; init; } = 0.5;

    /// <summary>Children by mutation as a part of the population, and the part of the bids that each changes.</summary>
    public double Mutation { get; init; } = 0.2;

    /// <summary>Whether to work out the traffic with no market and the system optimum too.</summary>
    public bool Compare { get; init; } = true;

    /// <summary>Receives the search's state between generations, on the allocating thread.</summary>
    public Action<byte[]>? SaveCheckpoint { get; init; }

    /// <summary>The least time between two calls of <see cref="SaveCheckpoint"/>.</summary>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>A saved state to resume from. The result is that of an unbroken run.</summary>
#pragma warning disable CA1819 // The bytes are opaque, and go to and from storage as an array.
    public byte[]? Checkpoint { get; init; }
#pragma warning restore CA1819

    /// <summary>
    /// Has batches evaluated elsewhere. It must return what <see cref="EvaluationBatch.Evaluate"/> does.
    /// </summary>
    internal Func<EvaluationBatch, double[]>? Evaluator { get; init; }

    internal bool IsGuarded => Guard ?? Method == AllocationMethod.Clearing;

    /// <summary>What is wrong with these options, each placed at its name in camel case. Empty if nothing is.</summary>
    public IReadOnlyList<InputFault> Check()
    {
        static string Name(string option) =>
            JsonNamingPolicy.CamelCase.ConvertName(string.Concat(
                option.Split('.')[^1].Split('-', StringSplitOptions.RemoveEmptyEntries)
                    .Select(word => char.ToUpperInvariant(word[0]) + word[1..])));

        try
        {
            var faults = new FaultList();
            Check(faults);
            faults.ThrowIfAny();
            return [];
        }
        catch (InputException refusal)
        {
            return [.. refusal.Faults.Select(fault => fault with { Place = Name(fault.Place) })];
        }
    }

    internal override void Check(FaultList faults)
    {
        void Within(string flag, double value, double least, double most)
        {
            if (!(value >= least && value <= most))
            {
                faults.Add(flag, $"It is {value}.", $"Use a number from {least} to {most:N0}.");
            }
        }

        void Known<T>(string flag, T value)
            where T : struct, Enum
        {
            if (!Enum.IsDefined(value))
            {
                faults.Add(flag, $"It is {value}.", $"Use one of {string.Join(", ", Words.All<T>())}.");
            }
        }

        base.Check(faults);
        Known(Spelled.AllocationMethod, Method);
        Known(Spelled.Unsold, Unsold);
        Within(Spelled.TimeWeight, TimeWeight, 0, LargestWeight);
        Within(Spelled.RevenueWeight, RevenueWeight, 0, LargestWeight);
        Within(Spelled.Population, Population, 2, LargestPopulation);
        Within(Spelled.Generations, Generations, 1, MostGenerations);
        Within(Spelled.Crossover, Crossover, 0, 1);
        Within(Spelled.Mutation, Mutation, 0, 1);
        if (TimeWeight == 0 && RevenueWeight == 0)
        {
            faults.Add(
                Spelled.TimeWeight,
                "Both weights are 0, so no allocation is better than another.",
                "Raise one of them.");
        }
    }
}

/// <summary>How far an allocation has come.</summary>
/// <param name="Stage"><c>preparing</c>, <c>searching</c>, <c>evaluating</c> or <c>comparing</c>.</param>
/// <param name="Generation">Generations done.</param>
/// <param name="Generations">Generations planned.</param>
/// <param name="Objective">The best so far, in currency units.</param>
/// <param name="Fraction">Roughly how much of the whole is done, from 0 to 1.</param>
public sealed record AllocationProgress(
    string Stage, int Generation, int Generations, double? Objective, double Fraction);
