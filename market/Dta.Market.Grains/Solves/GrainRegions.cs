using Dta.Core.Regions;

namespace Dta.Market.Grains;

/// <summary>
/// The coordinator's view of the region grains after one round. Each view names its own version of the grains' states,
/// so advancing it leaves it as it was. The grains refuse a version that they no longer keep.
/// </summary>
internal sealed record GrainRegions(
    Team<IRegionGrain> Team, SolveSpec Spec, Ledger Ledger, Guid Version, float[][] Reports) : IRegionTeam
{
    public static GrainRegions Start(Team<IRegionGrain> team, SolveSpec spec, Ledger ledger, byte[][]? saved = null)
    {
        var version = Guid.NewGuid();
        var reports = team.All((grain, region) => grain.JoinAsync(spec, version, saved?[region]));
        team.All(async (grain, _) =>
        {
            await grain.GreetAsync(version);
            return true;
        });
        return new(team, spec, ledger, version, [.. reports.Select(report => report.Values)]);
    }

    public IRegionTeam Advance(RegionBrief[] briefs)
    {
        var next = Guid.NewGuid();
        var reports = Team.All((grain, region) => grain.StepAsync(Version, next, MessageOf(briefs[region])));
        foreach (var (report, brief) in reports.Zip(briefs))
        {
            Ledger.AddTask(report.Node);
            Ledger.AddBytes(report.BytesSent + SizeOf(brief) + Ledger.SizeOf(report.Values));
        }

        return this with { Version = next, Reports = [.. reports.Select(report => report.Values)] };
    }

    public float[][] Proposals()
    {
        float[][] proposals = [.. Team.All((grain, _) => grain.ProposeAsync(Version)).Select(sent => sent.Value)];
        Ledger.AddBytes(Ledger.SizeOf([.. proposals]));
        return proposals;
    }

    public byte[][] Save() => [.. Team.All((grain, _) => grain.SaveAsync(Version)).Select(saved => saved.Value)];

    public IRegionTeam Restore(byte[][] saved) => Start(Team, Spec, Ledger, saved);

    private static BriefMessage MessageOf(RegionBrief brief) => new(
        brief.Step, brief.Elapsed, brief.Vehicles, brief.FinalCosts, brief.Departures, brief.Imports, brief.ExitCosts,
        brief.RoomBeyond, brief.MostOutflow, brief.MostInflow);

    private static long SizeOf(RegionBrief brief) => Ledger.SizeOf(
        brief.Vehicles, brief.FinalCosts, brief.Departures, brief.Imports, brief.ExitCosts, brief.RoomBeyond,
        brief.MostOutflow, brief.MostInflow);
}
