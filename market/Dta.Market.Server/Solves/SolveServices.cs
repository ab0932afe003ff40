namespace Dta.Market.Server;

internal static class SolveServices
{
    public static void AddSolves(this IServiceCollection services, SolveSettings settings)
    {
        services.AddSingleton(settings).AddSingleton<ComputeThreads>().AddSingleton<PreparedSolves>();
        services.AddSingleton<SolveRunner>().AddSingleton<ISolveNotifier, SolveNotifier>();
        services.AddSingleton<IEvaluationSharing, EvaluationSharing>();
        services.AddHostedService<SolveQueue>();
    }
}

internal sealed class SolveNotifier(HubNotifier hub) : ISolveNotifier
{
    public Task SolveChangedAsync(Solve solve) => hub.ToManagersAsync("Solve", SolveView.Of(solve));

    public Task ProgressAsync(SolveProgress progress) => hub.ToManagersAsync("SolveProgress", progress);
}

/// <summary>
/// Wakes the grains of the running jobs, and of the oldest that there is room for. Every node does so from the database
/// alone, so a job outlives any node.
/// </summary>
internal sealed class SolveQueue(
    SolveStore solves, IGrainFactory grains, SolveSettings settings, ILogger<SolveQueue> logger)
    : PeriodicService(TimeSpan.FromMilliseconds(500), logger)
{
    private readonly Dictionary<string, Task> tending = [];

    protected override async Task TickAsync(CancellationToken stopping)
    {
        var unfinished = await solves.ListUnfinishedAsync();
        var answered = tending.Where(call => call.Value.IsCompleted).ToList();
        answered.ForEach(call => tending.Remove(call.Key));

        // A job on a dead node must not hold up the others, so no call is awaited before it has ended.
        var due = unfinished.OrderBy(solve => solve.State != SolveState.Running)
            .Where((solve, place) => solve.State == SolveState.Running || place < settings.AtOnce);
        foreach (var solve in due.Where(solve => !tending.ContainsKey(solve.Id)))
        {
            tending[solve.Id] = grains.GetGrain<ISolveGrain>(solve.Id).TendAsync();
        }

        await Task.WhenAll(answered.Select(call => call.Value));
    }
}
