namespace Dta.Market.Server;

/// <summary>
/// Opens the rounds that are due. Every node tries, from the timetable and the database alone, and the round's id lets
/// one succeed. From then on it is a round like any other, which <see cref="RoundClock"/> announces and closes.
/// </summary>
internal sealed class SeriesClock(
    SeriesStore store, ScenarioLibrary scenarios, BidCheck check, TimeProvider clock, ILogger<SeriesClock> logger)
    : PeriodicService(TimeSpan.FromMilliseconds(500), logger)
{
    // Side by side, so that one series that fails does not keep the others shut.
    protected override async Task TickAsync(CancellationToken stopping) =>
        await Task.WhenAll((await store.ListAsync(Page.All)).Where(series => !series.Paused).Select(OpenDueAsync));

    private async Task OpenDueAsync(Series series)
    {
        var now = clock.GetUtcNow();
        var due = series.Timetable.OpenAt(now, series.Locale).ToList();
        if (due.Count == 0)
        {
            return;
        }

        var (skipped, opened) = (await store.ListSkippedAsync(series.Id), await store.ListOpenedAsync(series.Id, now));
        foreach (var day in due.Where(day => !skipped.Contains(day.Date) && !opened.Contains(series.RoundId(day.Date))))
        {
            var market = await scenarios.MarketAsync(series.Document);
            await store.OpenAsync(
                series, day, bid => check.Faults(market, series.Settings, bid.ToBid()).Count == 0, clock.GetUtcNow());
        }
    }
}
