using Dta.Core.DantzigWolfe;
using Offer = Dta.Core.DantzigWolfe.Offer;

namespace Dta.Market.Grains;

internal sealed class PairGrain(PreparedSolves solves, ComputeThreads threads) : AgentGrain, IPairGrain
{
    public async Task<OfferMessage> OfferAsync(SolveSpec spec, QuoteMessage quote, CancellationToken stop)
    {
        var (solve, pair) = (await solves.GetAsync(spec), Number);
        var asked = new Quote(quote.Limits, quote.Latest, quote.Centre, quote.Blends, quote.ToBeat);
        var offer = await threads.RunAsync(() => SubProblem.solve(solve.Problem, pair, asked, stop));
        return new(
            Node,
            [.. offer.Columns.Select(
                column => new ColumnMessage(column.Group, column.Cost, column.Moves, column.Vehicles))],
            offer.Costs,
            offer.OwnLimits,
            offer.OwnPrices);
    }
}

/// <summary>The master's view of the pair grains.</summary>
internal sealed class GrainSubProblems(Team<IPairGrain> team, SolveSpec spec, Ledger ledger) : ISubProblems
{
    private const int ColumnHeadBytes = sizeof(int) + sizeof(double);

    public Offer[] Ask(Quote[] quotes, CancellationToken stop)
    {
        try
        {
            return team.All((grain, pair) => AskAsync(grain, pair, quotes[pair], stop));
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The master ignores the offers of a stopped iteration.
            return [];
        }
    }

    private async Task<Offer> AskAsync(IPairGrain grain, int pair, Quote quote, CancellationToken stop)
    {
        var offer = await grain.OfferAsync(
            spec, new(quote.Limits, quote.Latest, quote.Centre, quote.Blends, quote.ToBeat), stop);
        ledger.AddTask(offer.Node);
        ledger.AddBytes(
            Ledger.SizeOf(quote.Limits, quote.Latest, quote.Centre, quote.Blends, quote.ToBeat)
            + Ledger.SizeOf(offer.Costs, offer.OwnLimits, offer.OwnPrices)
            + offer.Columns.Sum(column => ColumnHeadBytes + Ledger.SizeOf(column.Moves, column.Vehicles)));
        return new(
            [.. offer.Columns.Select(
                column => new Column(pair, column.Group, column.Cost, column.Moves, column.Vehicles))],
            offer.Costs,
            offer.OwnLimits,
            offer.OwnPrices);
    }
}
