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

    public async Task<RegionReport> StepAsync(int round, float[] brief)
    {
        var (agents, region, state) = (Joined.Agents, Number, Turn.State);
        float[][] inbox =
            [.. Joined.Neighbours.Select(other => mail.Remove((round, other), out var values) ? values : throw Lost())];
        turn = await threads.RunAsync(() => agents.Step(region, state, brief, inbox));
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

    private static RefusedException Lost() => new(Refusal.Unavailable, "A region lost its state with its node.");

    private Task SendAsync(int round) =>
        Task.WhenAll(
            Joined.Grains.Select((neighbour, index) => neighbour.HearAsync(round, Number, Turn.Outbox[index])));

    private sealed record Place(SolveSpec Spec, IRegionAgents Agents, int[] Neighbours, IRegionGrain[] Grains);
}

/// <summary>
/// The coordinator's view of the region grains. Advancing it advances them: it keeps no earlier round.
/// </summary>
internal sealed class GrainRegions : IRegionTeam
{
    private readonly Team<IRegionGrain> team;
    private readonly Ledger ledger;
    private int round;

    public GrainRegions(Team<IRegionGrain> team, SolveSpec spec, byte[][]? saved, Ledger ledger)
    {
        (this.team, this.ledger) = (team, ledger);
        Reports =
            [.. team.All((grain, region) => grain.JoinAsync(spec, saved?[region])).Select(report => report.Values)];
        team.All(async (grain, _) =>
        {
            await grain.GreetAsync();
            return true;
        });
    }

    public float[][] Reports { get; private set; }

    public IRegionTeam Advance(float[][] briefs)
    {
        var reports = team.All((grain, region) => grain.StepAsync(round, briefs[region]));
        foreach (var (report, brief) in reports.Zip(briefs))
        {
            ledger.AddTask(report.Node);
            ledger.AddBytes(report.BytesSent + Ledger.SizeOf(brief, report.Values));
        }

        round++;
        Reports = [.. reports.Select(report => report.Values)];
        return this;
    }

    public float[][] Proposals()
    {
        float[][] proposals = [.. team.All((grain, _) => grain.ProposeAsync()).Select(proposal => proposal.Value)];
        ledger.AddBytes(Ledger.SizeOf([.. proposals]));
        return proposals;
    }

    public IEnumerable<byte[]> Save() => team.All((grain, _) => grain.SaveAsync()).Select(saved => saved.Value);
}
