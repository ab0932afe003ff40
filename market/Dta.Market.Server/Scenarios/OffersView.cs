using Dta.Reports;

namespace Dta.Market.Server;

internal sealed record OffersView(MarketSetupView Market, TripView[] Trips)
{
    /// <summary>The offers of the trips that match, timed for one departure step or else on average.</summary>
    public static OffersView Of(
        PermitMarket market, string? origin = null, string? destination = null, int? departureStep = null)
    {
        var scenario = market.Scenario;
        if (departureStep < 0 || departureStep >= scenario.Steps)
        {
            throw RefusedException.Field("departureStep", $"Choose a step from 0 to {scenario.Steps - 1}.");
        }

        var demand = scenario.Demand.ToLookup(row => (row.Origin, row.Destination));
        var trips = market.Offers
            .Where(trip => (origin ?? trip.Origin) == trip.Origin)
            .Where(trip => (destination ?? trip.Destination) == trip.Destination)
            .Select(trip => departureStep is { } step ? market.OffersAt(trip.Origin, trip.Destination, step)! : trip)
            .Select(trip => new TripView(
                trip.Origin, trip.Destination, PlaceNames.Of(trip.Origin), PlaceNames.Of(trip.Destination),
                demand[(trip.Origin, trip.Destination)].Min(row => (int?)row.Start) ?? 0,
                (demand[(trip.Origin, trip.Destination)].Max(row => (int?)row.End) ?? scenario.Steps) - 1,
                RouteView.Of(trip.FreeRoute), [.. trip.PricedRoutes.Select(RouteView.Of)], trip.NoFreeRoute));
        return new(MarketSetupView.Of(scenario.Market!), [.. trips]);
    }
}

internal sealed record TripView(
    string Origin,
    string Destination,
    string OriginName,
    string DestinationName,
    int FirstStep,
    int LastStep,
    RouteView Free,
    RouteView[] Priced,
    bool NoFreeRoute);

internal sealed record RouteView(string Via, IReadOnlyList<string> Cells, double Minutes, double MinutesSaved)
{
    public static RouteView Of(RouteOffer route) =>
        new(route.Via, route.Cells, route.ExpectedSeconds / 60, route.SecondsSaved / 60);
}
