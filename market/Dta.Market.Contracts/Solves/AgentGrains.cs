using Orleans.Concurrency;

namespace Dta.Market.Contracts;

/// <summary>
/// All that a node needs to rebuild a job's agents: the stored scenario's hash, and the options as JSON.
/// </summary>
[GenerateSerializer, Immutable]
internal sealed record SolveSpec(string Document, string Request);

[GenerateSerializer, Immutable]
internal sealed record QuoteMessage(int[] Limits, double[] Latest, double[] Centre, double[] Blends, double[] ToBeat);

[GenerateSerializer, Immutable]
internal sealed record ColumnMessage(int Group, double Cost, int[] Moves, double[] Vehicles);

[GenerateSerializer, Immutable]
internal sealed record OfferMessage(
    string Node, ColumnMessage[] Columns, double[] Costs, int[] OwnLimits, double[] OwnPrices);

[GenerateSerializer, Immutable]
internal sealed record BriefMessage(
    int Step,
    int Elapsed,
    float[] Vehicles,
    float[] FinalCosts,
    float[] Departures,
    float[] Imports,
    float[] ExitCosts,
    float[] RoomBeyond,
    float[] MostOutflow,
    float[] MostInflow);

/// <summary><c>BytesSent</c> is what went to the neighbours.</summary>
[GenerateSerializer, Immutable]
internal sealed record RegionReport(string Node, float[] Values, long BytesSent);

/// <summary>A <c>SweepRequest</c> for some groups of destinations, on at most so many threads.</summary>
[GenerateSerializer, Immutable]
internal sealed record SweepOrder(int Kind, float[][] Prices, double Temperature, int[] Groups, int Threads);

[GenerateSerializer, Immutable]
internal sealed record SweepReport(string Node, double[] Totals, int[] Inflow, int[] Outflow);

/// <summary>One of a team of grains. The key is its number, extended by the name of the team.</summary>
internal interface IAgentGrain : IGrainWithIntegerCompoundKey
{
    /// <summary>Frees what the grain holds.</summary>
    [OneWay]
    Task LeaveAsync();
}

/// <summary>The Dantzig-Wolfe sub-problem of one OD pair.</summary>
internal interface IPairGrain : IAgentGrain
{
    [ResponseTimeout(Timeouts.Computing)]
    Task<OfferMessage> OfferAsync(SolveSpec spec, QuoteMessage quote, CancellationToken stop);
}

/// <summary>Sweeps a node's share of the destinations for the price search of <c>auto</c>.</summary>
internal interface IDestinationsGrain : IAgentGrain
{
    [ResponseTimeout(Timeouts.Computing)]
    Task<SweepReport> SweepAsync(SolveSpec spec, SweepOrder order, CancellationToken stop);
}

/// <summary>
/// One region of the gradient or the rolling method. It sends its boundary values to its neighbours itself. The
/// caller gives each state a version, by which later calls name it.
/// </summary>
internal interface IRegionGrain : IAgentGrain
{
    /// <summary>Takes up the region's first state, or a saved one.</summary>
    [ResponseTimeout(Timeouts.Computing)]
    Task<RegionReport> JoinAsync(SolveSpec spec, Guid version, [Immutable] byte[]? saved);

    /// <summary>Once all have joined: sends what the neighbours hear in their first round.</summary>
    [ResponseTimeout(Timeouts.Computing)]
    Task GreetAsync(Guid version);

    /// <summary>Returns once the neighbours have this region's messages for the next round.</summary>
    [ResponseTimeout(Timeouts.Computing)]
    Task<RegionReport> StepAsync(Guid from, Guid next, BriefMessage brief);

    [AlwaysInterleave]
    Task HearAsync(Guid version, int neighbour, [Immutable] float[] values);

    [ResponseTimeout(Timeouts.Computing)]
    Task<Immutable<float[]>> ProposeAsync(Guid version);

    [ResponseTimeout(Timeouts.Computing)]
    Task<Immutable<byte[]>> SaveAsync(Guid version);
}

/// <summary>Evaluates a share of a genetic search's candidates.</summary>
internal interface IEvaluationGrain : IAgentGrain
{
    /// <summary>A null model means the one sent last. The answer is null if the grain no longer has that.</summary>
    [ResponseTimeout(Timeouts.Computing)]
    Task<double[]?> EvaluateAsync([Immutable] byte[]? model, int projections, [Immutable] float[][] candidates);
}

internal static class Timeouts
{
    /// <summary>
    /// Computing takes as long as it takes. A call to a dead node still fails once that is voted out.
    /// </summary>
    public const string Computing = "12:00:00";
}
