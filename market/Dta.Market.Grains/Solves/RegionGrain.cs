using Dta.Core.Regions;
using Orleans.Concurrency;

namespace Dta.Market.Grains;

/// <summary>
/// Holds one region's state in memory. If that is lost, the whole team starts again from a checkpoint.
/// </summary>
internal sealed class RegionGrain(PreparedSolves solves, ComputeThreads threads) : AgentGrain, IRegionGrain
{
    private readonly RegionVersions versions = new();
    private Place? joined;

    private Place Joined => joined ?? throw RegionVersions.Lost();

    public async Task<RegionReport> JoinAsync(SolveSpec spec, Guid version, byte[]? saved)
    {
        var (solve, region) = (await solves.GetAsync(spec), (int)this.GetPrimaryKeyLong(out var team));
        var agents = await threads.RunAsync(() => solve.Regional.Agents);
        var turn = await threads.RunAsync(() => saved is null ? agents.Init(region) : RegionTurnModule.ofBytes(saved));
        versions.Add(version, turn);
        var neighbours = agents.Neighbours(region);
        var grains = neighbours.Select(other => GrainFactory.GetGrain<IRegionGrain>(other, team!));
        joined = new(spec, agents, neighbours, [.. grains]);
        return new(Node, turn.Report, 0);
    }

    public Task GreetAsync(Guid version) =>
        Task.WhenAll(Joined.Grains.Zip(
            versions[version].Outbox, (neighbour, values) => neighbour.HearAsync(version, Number, values)));

    public async Task<RegionReport> StepAsync(Guid from, Guid next, BriefMessage brief)
    {
        var (agents, region, state) = (Joined.Agents, Number, versions[from].State);
        var inbox = versions.Inbox(from, Joined.Neighbours);
        versions.KeepOnly(from, next);
        var turn = await threads.RunAsync(() => agents.Step(region, state, BriefOf(brief), inbox));
        versions.Add(next, turn);
        await GreetAsync(next);
        return new(Node, turn.Report, Ledger.SizeOf([.. turn.Outbox]));
    }

    public Task HearAsync(Guid version, int neighbour, float[] values)
    {
        versions.Hear(version, neighbour, values);
        return Task.CompletedTask;
    }

    public Task<Immutable<float[]>> ProposeAsync(Guid version)
    {
        var (agents, region, state) = (Joined.Agents, Number, versions[version].State);
        return threads.RunAsync(() => agents.Proposal(region, state).AsImmutable());
    }

    public Task<Immutable<byte[]>> SaveAsync(Guid version)
    {
        var saved = versions[version];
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

    private sealed record Place(SolveSpec Spec, IRegionAgents Agents, int[] Neighbours, IRegionGrain[] Grains);
}
