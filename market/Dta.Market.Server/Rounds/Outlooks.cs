using System.Text.Json;

namespace Dta.Market.Server;

/// <summary><c>EarlierRounds</c> is how many published rounds the prices average; with 0 they are forecast.</summary>
internal sealed record OutlookView(
    int WindowSteps,
    int EarlierRounds,
    decimal ValuePerMinute,
    decimal EarlyCostPerMinute,
    decimal LateCostPerMinute,
    RouteOutlook[] Routes);

/// <summary>What a traveler can expect. It reads the forecast and published results, and has no way to a bid.</summary>
internal sealed class Outlooks : IDisposable
{
    /// <summary>A working week.</summary>
    private const int MostEarlierRounds = 5;

    private readonly ScenarioLibrary scenarios;
    private readonly RoundStore rounds;
    private readonly AsyncCache<PermitMarket> pricedMarkets;
    private readonly AsyncCache<RoundResult> results;

    public Outlooks(ScenarioLibrary scenarios, RoundStore rounds, FileStore files)
    {
        (this.scenarios, this.rounds) = (scenarios, rounds);
        pricedMarkets = new(32, async document =>
        {
            var market = await scenarios.TimedMarketAsync(document);
            _ = market.ForecastPrices;
            return market;
        });
        results = new(32 * MostEarlierRounds, async id =>
            JsonSerializer.Deserialize<RoundResult>(
                await files.FindAsync(id, RoundFiles.Result), JsonSerializerOptions.Web)!);
    }

    public async Task<OutlookView> OfAsync(string document, string? origin, string? destination)
    {
        var published = await rounds.ListPublishedAsync(document, MostEarlierRounds);
        var earlier = (await Task.WhenAll(published.Where(round => round.Settings.Method == RoundSettings.Clearing)
            .Select(round => results.GetAsync(round.Id)))).Where(result => !result.Waived).ToList();
        var market = await (earlier.Count == 0
            ? pricedMarkets.GetAsync(document)
            : scenarios.TimedMarketAsync(document));

        // Every round of one market lists its pools alike: by bottleneck, then window.
        decimal Price(int bottleneck, int window) => earlier.Count == 0
            ? market.ForecastPrices[bottleneck][window]
            : earlier.Average(result => result.Permits[(bottleneck * market.WindowCount) + window].Price ?? 0);

        var (value, early, late) = market.UsualCostsPerMinute;
        return new(market.WindowSteps, earlier.Count, value, early, late, market.Outlook(origin, destination, Price));
    }

    public void Dispose()
    {
        pricedMarkets.Dispose();
        results.Dispose();
    }
}
