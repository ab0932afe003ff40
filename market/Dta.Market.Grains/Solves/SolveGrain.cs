using Orleans.Placement;

namespace Dta.Market.Grains;

/// <summary>It keeps no copy of the job. The database says whether it is to run, and which claim on it holds.</summary>
[RandomPlacement]
internal sealed class SolveGrain(SolveStore solves, SolveRunner runner, TimeProvider clock) : Grain, ISolveGrain
{
    /// <summary>How long a run that lost the job waits, so that two activations do not snatch it in turn.</summary>
    private static readonly TimeSpan Truce = TimeSpan.FromSeconds(10);

    private SolveRun? run;
    private Task<DateTimeOffset>? ended;

    public async Task TendAsync()
    {
        var solve = await solves.GetAsync(this.GetPrimaryKeyString());
        var isOver = solve.State is not (SolveState.Queued or SolveState.Running);
        if (run is not null && (isOver || solve.Fence != run.Solve.Fence))
        {
            await run.Abandon.CancelAsync();
        }

        if (isOver)
        {
            DeactivateOnIdle();
        }
        else if ((ended is null || (ended.IsCompleted && await ended + Truce <= clock.GetUtcNow()))
            && await solves.ClaimAsync(solve.Id) is { } claimed)
        {
            var started = run = new SolveRun(claimed, GrainContext.Address.SiloAddress!.Endpoint.ToString());
            ended = Task.Run(async () =>
            {
                await runner.RunAsync(started);
                this.AsReference<ISolveGrain>().TendAsync().Ignore();
                return clock.GetUtcNow();
            });
        }
    }

    public Task StopAsync() => run?.Stop.CancelAsync() ?? Task.CompletedTask;

    public Task<SolveProgress?> GetProgressAsync() => Task.FromResult(run?.Progress);

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        run?.Abandon.CancelAsync() ?? Task.CompletedTask;
}
