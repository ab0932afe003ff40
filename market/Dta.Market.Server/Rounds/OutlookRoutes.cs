namespace Dta.Market.Server;

internal static class OutlookRoutes
{
    private const string Summary = "One trip's expected prices and savings, by departure window";

    public static void MapOutlooks(this RouteGroupBuilder api)
    {
        api.MapGet("/rounds/{id}/outlook", OfRoundAsync).WithTags("Rounds").WithSummary(Summary);
        api.MapGet("/series/{id}/outlook", OfSeriesAsync).WithTags("Series").WithSummary(Summary);
    }

    private static async Task<OutlookView> OfRoundAsync(
        string id, string? origin, string? destination, ScenarioLibrary scenarios, Outlooks outlooks) =>
        await outlooks.OfAsync(await scenarios.DocumentOfRoundAsync(id), origin, destination);

    private static async Task<OutlookView> OfSeriesAsync(
        string id, string? origin, string? destination, SeriesStore series, Outlooks outlooks) =>
        await outlooks.OfAsync((await series.GetAsync(id)).Document, origin, destination);
}
