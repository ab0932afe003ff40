using System.Security.Claims;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Dta.Market.Server;

internal static class StandingBidRoutes
{
    public static void MapStandingBids(this RouteGroupBuilder api)
    {
        var travelers = api.MapGroup("").WithTags("Series").For(Role.Traveler);
        travelers.MapGet("/standing-bids", (ClaimsPrincipal user, StandingBids standing) =>
            standing.ListAsync(user.AccountId())).WithSummary("One's standing bids");

        var one = travelers.MapGroup("/series/{id}/standing-bid");
        one.MapPut("", (string id, StandingBidRequest body, ClaimsPrincipal user, StandingBids standing) =>
            standing.PutAsync(id, user.AccountId(), body)).WithSummary("Leave, change or pause a standing bid");
        one.MapGet("", (string id, ClaimsPrincipal user, StandingBids standing) =>
            standing.GetAsync(id, user.AccountId())).WithSummary("One's standing bid, and what is left of its cap");
        one.MapDelete("", DeleteAsync).WithSummary("End one's standing bid");
    }

    private static async Task<NoContent> DeleteAsync(string id, ClaimsPrincipal user, StandingBids standing)
    {
        await standing.DeleteAsync(id, user.AccountId());
        return TypedResults.NoContent();
    }
}
