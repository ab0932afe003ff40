using Dta.Core;
using Dta.Core.City;

namespace Dta.Market.Grains;

internal sealed class DestinationsGrain(PreparedSolves solves, ComputeThreads threads)
    : AgentGrain, IDestinationsGrain
{
    private ISweeper? sweeper;

    public async Task<SweepReport> SweepAsync(SolveSpec spec, SweepOrder order, CancellationToken stop)
    {
        var request = new SweepRequest((SweepKind)order.Kind, order.Prices, order.Temperature);
        if (sweeper is null && request.Kind == SweepKind.Route)
        {
            throw new RefusedException(Refusal.Unavailable, "The grain has lost its last survey.");
        }

        var solve = await solves.GetAsync(spec);
        var context = new Context(Math.Min(order.Threads, threads.Count), stop);
        var own = sweeper ??= await threads.RunAsync(() => new ThreadSweeper(solve.City, order.Groups));
        var swept = await threads.RunAsync(() => own.Sweep(context, request));
        stop.ThrowIfCancellationRequested();
        return new(Node, swept.Totals, swept.Use.Inflow, swept.Use.Outflow);
    }

    private sealed record Context(int Threads, CancellationToken Stop) : IRunContext
    {
        public double SecondsLeft => double.PositiveInfinity;

        public bool Interrupted => Stop.IsCancellationRequested;
    }
}

/// <summary>
/// The price search's view of the destination grains. Each node gets one, which adds up the flows of its groups before
/// it answers, so that the messages do not grow with the number of destinations.
/// </summary>
internal sealed class GrainSweeper(
    Team<IDestinationsGrain> team, int groups, SolveSpec spec, Ledger ledger, CancellationToken stop) : ISweeper
{
    /// <summary>What is left of a stopped sweep, which the search ignores.</summary>
    private static readonly SweepResult Stopped = new([], new([], []));

    private readonly int members = Math.Min(groups, team.NodeCount);

    public SweepResult Sweep(IRunContext context, SweepRequest request)
    {
        try
        {
            return SweepResultModule.merge(
                team.All((grain, member) => AskAsync(grain, member, context.Threads, request), members));
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return Stopped;
        }
    }

    private async Task<SweepResult> AskAsync(IDestinationsGrain grain, int member, int threads, SweepRequest request)
    {
        int[] own = [.. Enumerable.Range(0, groups).Where(group => group % members == member)];
        var report = await grain.SweepAsync(
            spec, new((int)request.Kind, request.Prices, request.Temperature, own, threads), stop);
        ledger.AddTask(report.Node);
        ledger.AddBytes(Ledger.SizeOf(request.Prices) + Ledger.SizeOf(report.Totals, report.Inflow, report.Outflow));
        return new(report.Totals, new(report.Inflow, report.Outflow));
    }
}
