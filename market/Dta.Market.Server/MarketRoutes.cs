using System.Security.Claims;
using System.Text.Json.Serialization;

namespace Dta.Market.Server;

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record LocaleRequest(string? TimeZone = null, string? Currency = null);

internal sealed record OpenIdView(string Label);

internal sealed record MarketView(
    string? TimeZone,
    string? Currency,
    DateTimeOffset Now,
    bool OpenSignUp,
    OpenIdView? OpenId,
    decimal? MaxBidAmount,
    bool CloseByStart,
    bool CollectsMoney = false);

/// <summary>What a client needs to know of this market before anyone signs in.</summary>
internal static class MarketRoutes
{
    public static void MapMarket(this RouteGroupBuilder api)
    {
        var market = api.MapGroup("/market").WithTags("Market");
        market.MapGet("", GetAsync).AllowAnonymous().WithSummary("Time zone, currency and rules");
        market.MapPut("", SetAsync).For(Role.Manager).WithSummary("Set the time zone and currency");
    }

    private static async Task<MarketView> GetAsync(LocaleStore locales, ServiceSettings settings, TimeProvider clock)
    {
        var locale = await locales.GetAsync();
        return new(
            locale.TimeZone, locale.Currency, clock.GetUtcNow(), settings.Accounts.OpenSignUp,
            settings.OpenId.IsOn ? new(settings.OpenId.Label) : null, settings.Limits.MaxBidAmount,
            settings.Rounds.CloseByStart);
    }

    private static async Task<MarketView> SetAsync(
        LocaleRequest body, ClaimsPrincipal user, LocaleStore locales, ServiceSettings settings, TimeProvider clock)
    {
        var before = await locales.GetAsync();
        var locale = before.With(body.TimeZone, body.Currency);
        if (locale != before)
        {
            var detail = $"{locale.TimeZone} {locale.Currency}".Trim();
            await locales.SetAsync(locale, new(clock.GetUtcNow(), user.Name(), "market.set", "market", detail));
        }

        return await GetAsync(locales, settings, clock);
    }
}
