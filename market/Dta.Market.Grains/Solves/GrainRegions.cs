using Dta.Core.Regions;

namespace Dta.Market.Grains;

/// <summary>
/// The coordinator's view of the region grains after one round. Advancing gives a new view and leaves this one's
/// reports as they were. The grains keep only their latest state, and refuse to do a round twice.
/// </summary>
internal sealed class GrainRegions : IRegionTeam
{
    private readonly Team<IRegionGrain> team;
    private readonly Ledger ledger;
    private readonly int round;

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

    private GrainRegions(GrainRegions before, float[][] reports) =>
        (team, ledger, round, Reports) = (before.team, before.ledger, before.round + 1, reports);

    public float[][] Reports { get; }

    public IRegionTeam Advance(RegionBrief[] briefs)
    {
        var reports = team.All((grain, region) => grain.StepAsync(round, MessageOf(briefs[region])));
        foreach (var (report, brief) in reports.Zip(briefs))
        {
            ledger.AddTask(report.Node);
            ledger.AddBytes(report.BytesSent + SizeOf(brief) + Ledger.SizeOf(report.Values));
        }

        return new GrainRegions(this, [.. reports.Select(report => report.Values)]);
    }

    public float[][] Proposals()
    {
        float[][] proposals = [.. team.All((grain, _) => grain.ProposeAsync()).Select(proposal => proposal.Value)];
        ledger.AddBytes(Ledger.SizeOf([.. proposals]));
        return proposals;
    }

    public IEnumerable<byte[]> Save() => team.All((grain, _) => grain.SaveAsync()).Select(saved => saved.Value);

    private static BriefMessage MessageOf(RegionBrief brief) => new(
        brief.Step, brief.Elapsed, brief.Vehicles, brief.FinalCosts, brief.Departures, brief.Imports, brief.ExitCosts,
        brief.RoomBeyond, brief.MostOutflow, brief.MostInflow);

    private static long SizeOf(RegionBrief brief) => Ledger.SizeOf(
        brief.Vehicles, brief.FinalCosts, brief.Departures, brief.Imports, brief.ExitCosts, brief.RoomBeyond,
        brief.MostOutflow, brief.MostInflow);
}
