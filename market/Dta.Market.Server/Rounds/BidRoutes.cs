using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Dta.Market.Server;

/// <summary>No route here names a traveler: it is always the caller. That is what keeps bids sealed.</summary>
internal static class BidRoutes
{
    public static void MapBids(this RouteGroupBuilder api)
    {
        var travelers = api.MapGroup("").WithTags("Bids").For(Role.Traveler);
        travelers.MapPut("/rounds/{id}/bid", PlaceAsync).WithSummary("Place or change one's bid");
        travelers.MapGet("/rounds/{id}/bid", GetAsync).WithSummary("One's bid, and its outcome");
        travelers.MapDelete("/rounds/{id}/bid", WithdrawAsync).WithSummary("Withdraw one's bid");
        travelers.MapGet("/bids", HistoryAsync).WithSummary("One's bids in all rounds");
    }

    public static ITravelerGrain TravelerOf(this IGrainFactory grains, ClaimsPrincipal user) => user.Is(Role.Traveler)
        ? grains.GetGrain<ITravelerGrain>(user.AccountId())
        : throw new RefusedException(Refusal.Forbidden, "Only travelers bid.");

    private static async Task<BidView> PlaceAsync(
        string id, BidRequest body, ClaimsPrincipal user, IGrainFactory grains) =>
        BidView.Of(await grains.TravelerOf(user).PlaceBidAsync(RoundReader.Checked(id), body));

    private static async Task<BidView> GetAsync(string id, ClaimsPrincipal user, BidStore bids) =>
        BidView.Of(await bids.FindAsync(id, user.AccountId()) ?? throw RefusedException.NotFound("bid"));

    private static async Task<NoContent> WithdrawAsync(string id, ClaimsPrincipal user, IGrainFactory grains)
    {
        await grains.TravelerOf(user).WithdrawBidAsync(RoundReader.Checked(id));
        return TypedResults.NoContent();
    }

    private static async Task<List<PastBidView>> HistoryAsync(
        ClaimsPrincipal user, RoundStore rounds, BidStore bids, int? limit, int? offset)
    {
        List<PastBidView> history = [];
        foreach (var round in await rounds.ListForAsync(user.AccountId(), Limits.PageOf(limit, offset)))
        {
            if (await bids.FindAsync(round.Id, user.AccountId()) is { } bid)
            {
                history.Add(new(RoundView.Of(round), BidView.Of(bid)));
            }
        }

        return history;
    }
}
