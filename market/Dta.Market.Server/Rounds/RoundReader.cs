namespace Dta.Market.Server;

/// <summary>What HTTP and the hub both need in order to reach a round.</summary>
internal sealed class RoundReader(FileStore files, IGrainFactory grains)
{
    /// <summary>Refuses what cannot be a round's id, before it can become the key of a grain or a cache.</summary>
    public static string Checked(string? id) =>
        Ids.IsWellFormed(Ids.Round, id) ? id! : throw RefusedException.NotFound("round");

    public IManagerGrain ManagerOf(string id) => grains.GetGrain<IManagerGrain>(Checked(id));

    public async Task<RoundProgress> ProgressAsync(Round round, bool withPoints)
    {
        var progress = round.State switch
        {
            RoundState.Allocating => await RunningAsync(round.Id) ?? RoundProgress.None(round.Id),
            _ when !RoundRules.HasResult(round) => RoundProgress.None(round.Id),
            _ when !withPoints => new(round.Id, RoundProgress.Done, 1, []),
            _ => RoundRun.ReadProgress(round.Id, await files.FindAsync(round.Id, RoundFiles.Progress)),
        };
        return withPoints ? progress : progress with { Points = [] };
    }

    // The allocating node may just have died. Catching up must not wait until that is settled.
    private async Task<RoundProgress?> RunningAsync(string id)
    {
        try
        {
            return await ManagerOf(id).GetProgressAsync().WaitAsync(TimeSpan.FromSeconds(2));
        }
        catch (Exception error) when (Silo.MayPass(error))
        {
            return null;
        }
    }
}
