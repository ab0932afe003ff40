using Dta.Core.Regions;
using Orleans.Concurrency;

namespace Dta.Market.Grains;

/// <summary>
/// Holds one region's state in memory. If that is lost, the whole team starts again from a checkpoint.
/// </summary>
internal sealed class RegionGrain(PreparedSolves solves, ComputeThreads threads) : AgentGrain, IRegionGrain
{
    // A neighbour may be a round ahead, so mail is kept by round.
    private readonly Dictionary<(int Round, int Neighbour), float[]> mail = [];
    private Place? joined;
    private RegionTurn? turn;
    private int nextRound;

    private RegionTurn Turn => turn ?? throw Lost();

    private Place Joined => joined ?? throw Lost();

    public async Task<RegionReport> JoinAsync(SolveSpec spec, byte[]? saved)
    {
        var (solve, region) = (await solves.GetAsync(spec), (int)this.GetPrimaryKeyLong(out var team));
        var agents = await threads.RunAsync(() => solve.Regional.Agents);
        turn = await threads.RunAsync(() => saved is null ? agents.Init(region) : RegionTurnModule.ofBytes(saved));
        var neighbours = agents.Neighbours(region);
        var grains = neighbours.Select(other => GrainFactory.GetGrain<IRegionGrain>(other, team!));
        joined = new(spec, agents, neighbours, [.. grains]);
        return new(Node, turn.Report, 0);
    }

    public Task GreetAsync() => SendAsync(0);

    public async Task<RegionReport> StepAsync(int round, BriefMessage brief)
    {
        var (agents, region, state) = (Joined.Agents, Number, Turn.State);
        if (round != nextRound++)
        {
            throw new InvalidOperationException($"Round {round} is past: a region keeps only its latest state.");
        }

        float[][] inbox =
            [.. Joined.Neighbours.Select(other => mail.Remove((round, other), out var values) ? values : throw Lost())];
        turn = await threads.RunAsync(() => agents.Step(region, state, BriefOf(brief), inbox));
        await SendAsync(round + 1);
        return new(Node, turn.Report, Ledger.SizeOf([.. turn.Outbox]));
    }

    public Task HearAsync(int round, int neighbour, float[] values)
    {
        mail[(round, neighbour)] = values;
        return Task.CompletedTask;
    }

    public Task<Immutable<float[]>> ProposeAsync()
    {
        var (agents, region, state) = (Joined.Agents, Number, Turn.State);
        return threads.RunAsync(() => agents.Proposal(region, state).AsImmutable());
    }

    public Task<Immutable<byte[]>> SaveAsync()
    {
        var saved = Turn;
        return threads.RunAsync(() => RegionTurnModule.toBytes(saved).AsImmutable());
    }

    public override Task LeaveAsync()
    {
        if (joined is { } known)
        {
            solves.Forget(known.Spec);
        }

        return base.LeaveAsync();
    }

    private static RegionBrief BriefOf(BriefMessage sent) => new(
        sent.Step, sent.Elapsed, sent.Vehicles, sent.FinalCosts, sent.Departures, sent.Imports, sent.ExitCosts,
        sent.RoomBeyond, sent.MostOutflow, sent.MostInflow);

    private static RefusedException Lost() => new(Refusal.Unavailable, "A region lost its state with its node.");

    private Task SendAsync(int round) =>
        Task.WhenAll(
            Joined.Grains.Select((neighbour, index) => neighbour.HearAsync(round, Number, Turn.Outbox[index])));

    private sealed record Place(SolveSpec Spec, IRegionAgents Agents, int[] Neighbours, IRegionGrain[] Grains);
}
