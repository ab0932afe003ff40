using System.Text.Json.Nodes;

namespace Dta.Market.Tests;

/// <summary>Walks every route in the OpenAPI document, and every hub method, as each kind of caller.</summary>
[Collection(EmbeddedService.Name)]
public sealed class AccessTests(EmbeddedService service)
{
    private const decimal SecretAmount = 731.57m;

    /// <summary>A route that is in none of these lists must be for managers alone.</summary>
    private static readonly string[] ForAnyone =
    [
        "POST accounts", "POST tokens", "GET session", "POST session", "DELETE session", "POST setup", "GET market",
        "GET session/openid",
    ];

    private static readonly string[] ForTravelersAndManagers =
    [
        "GET series", "GET series/{id}", "GET series/{id}/map", "GET series/{id}/offers", "GET rounds/{id}/unsold",
        "GET rounds", "GET rounds/{id}", "GET rounds/{id}/map", "GET rounds/{id}/offers",
        "GET rounds/{id}/progress", "GET rounds/{id}/outlook", "GET series/{id}/outlook",
    ];

    private static readonly string[] ForTravelers =
    [
        "PUT rounds/{id}/bid", "GET rounds/{id}/bid", "DELETE rounds/{id}/bid", "GET bids", "GET permits",
        "GET rounds/{id}/permit", "GET rounds/{id}/permit.ics", "DELETE rounds/{id}/permit", "PUT rounds/{id}/claim",
        "GET rounds/{id}/receipt", "GET statement", "GET statement.csv", "GET standing-bids",
        "PUT series/{id}/standing-bid", "GET series/{id}/standing-bid", "DELETE series/{id}/standing-bid",
        "GET account/export", "DELETE account",
    ];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Every_route_admits_its_own_role_and_keeps_a_bid_sealed(bool published)
    {
        // Managers see other tests' published amounts in the ledger, so an unpublished one must differ.
        var secret = published ? SecretAmount : SecretAmount + 100;
        var (owner, other, round) = await RoundWithASecretBidAsync(secret);
        if (published)
        {
            await service.Manager.AllocateAsync(round);
        }

        var series = await SeriesWithASecretBidAsync(owner, secret);
        var inspector = await service.Server.NewInspectorAsync(service.Manager);
        var code = (string?)(await owner.GetAsync($"rounds/{round}/bid")).Json["outcome"]?["permit"]!["code"] ?? "NONE";

        // The traveler needs their account until the last route.
        List<string> routes = [.. (await RoutesAsync()).OrderBy(route => route == "DELETE account")];
        Assert.Empty(ForAnyone.Concat(ForTravelersAndManagers).Concat(ForTravelers).Except(routes));
        foreach (var route in routes)
        {
            // With an empty object as its body, no request can get as far as changing the round. These two could.
            var spare = route.EndsWith("tion", StringComparison.Ordinal) && !published;
            var (method, path) = (route.Split(' ')[0], route.Split(' ')[1]
                .Replace("accounts/{id}", $"accounts/{owner.Id}")
                .Replace("series/{id}", $"series/{series}").Replace("{date}", "2100-01-01").Replace("{code}", code)
                .Replace("{id}", spare ? await service.Manager.OpenRoundAsync() : round)
                .Replace("{name}", "two-routes").Replace("{case}", "market"));
            var body = method is "POST" or "PUT" ? "{}" : null;
            var anonymous = await service.Server.Anonymous.SendAsync(method, path, body);
            var forged = await (other with { Token = other.Token![..^8] + "AAAAAAAA" }).SendAsync(method, path, body);
            var traveler = await other.SendAsync(method, path, body);
            var manager = await service.Manager.SendAsync(method, path, body);

            var expected = route is "POST tokens" or "POST session" ? "401 401 401 401 401"
                : route is "POST setup" ? "403 403 403 403 403"
                : route is "PUT account/password" ? "401 401 admitted admitted admitted"
                : route is "GET permits/{code}" ? "401 401 403 admitted admitted"
                : ForAnyone.Contains(route) ? "admitted admitted admitted admitted admitted"
                : ForTravelersAndManagers.Contains(route) ? "401 401 admitted 403 admitted"
                : ForTravelers.Contains(route) ? "401 401 admitted 403 403"
                : "401 401 403 403 admitted";
            Reply[] replies = [anonymous, forged, traveler, await inspector.SendAsync(method, path, body), manager];
            Assert.Equal($"{route}: {expected}", $"{route}: {string.Join(' ', replies.Select(Verdict))}");
            Assert.All(replies.Where(reply => reply.Status >= 400), reply =>
                Assert.Equal("application/problem+json", reply.Headers["Content-Type"]));

            // Once published, a round's revenue is public, and here it is this one bid.
            Assert.All(published ? replies[..4] : replies, reply =>
                Assert.DoesNotContain($"{secret}", reply.Body.Replace($"\"revenue\":{secret}", "")));
            Assert.All(replies[..4], reply => Assert.DoesNotContain(owner.Id, reply.Body));
            Assert.All(replies[..3], reply => Assert.DoesNotContain(code, reply.Body));
        }

        Assert.Equal(100 * secret, await Bidding.StoredCentsAsync(owner, round));
    }

    [Fact]
    public async Task Every_hub_method_and_event_keeps_a_bid_sealed()
    {
        var (owner, other, round) = await RoundWithASecretBidAsync(SecretAmount);
        await Assert.ThrowsAnyAsync<Exception>(() => HubClient.ConnectAsync(service.Server.Anonymous));
        Assert.Equal(401, (await service.Server.Anonymous.PostAsync("/hubs/market/negotiate")).Status);
        var inspector = await service.Server.NewInspectorAsync(service.Manager);
        await Assert.ThrowsAnyAsync<Exception>(() => HubClient.ConnectAsync(inspector));
        Assert.Equal(403, (await inspector.PostAsync("/hubs/market/negotiate")).Status);
        await using var ownerHub = await HubClient.ConnectAsync(owner);
        await using var otherHub = await HubClient.ConnectAsync(other);
        await using var managerHub = await HubClient.ConnectAsync(service.Manager);

        Assert.Null((await otherHub.CallAsync("Watch", round))["bid"]);
        Assert.Null((await otherHub.CallAsync("PlaceBid", round, TwoRoutes.Bid(1)))["problem"]);
        Assert.Null((await otherHub.CallAsync("WithdrawBid", round))["problem"]);
        Assert.Null((await managerHub.CallAsync("Watch", round))["bid"]);
        Assert.Equal(403, StatusOf(await managerHub.CallAsync("PlaceBid", round, TwoRoutes.Bid(1))));
        Assert.Equal(403, StatusOf(await managerHub.CallAsync("WithdrawBid", round)));
        await service.Manager.AllocateAsync(round);

        Assert.Equal(SecretAmount, (decimal)(await ownerHub.ReceivedAsync("Outcome"))["outcome"]!["charge"]!);
        foreach (var hub in (HubClient[])[otherHub, managerHub])
        {
            // Outcomes are sent before this event, so one that went astray would be here by now.
            await hub.ReceivedAsync("Round", e => (string)e["id"]! == round && (string)e["state"]! == "published");
            Assert.Empty(hub.Received("Outcome"));
        }
    }

    private static int StatusOf(JsonNode reply) => (int)reply["problem"]!["status"]!;

    private static string Verdict(Reply reply) =>
        reply.Status is 0 or 401 or 403 or >= 500 ? $"{reply.Status}" : "admitted";

    private async Task<List<string>> RoutesAsync() =>
    [
        .. from path in (await service.Server.Anonymous.GetAsync("/openapi/v1.json")).Json["paths"]!.AsObject()
           from method in path.Value!.AsObject()
           select $"{method.Key.ToUpperInvariant()} {path.Key["/api/v1/".Length..]}",
    ];

    private async Task<string> SeriesWithASecretBidAsync(Caller owner, decimal amount)
    {
        var series = (await service.Manager.PostAsync("series", """
            {"scenario":"two-routes","days":["monday"],"closesAt":"06:30","startsAt":"07:00","timeZone":"UTC",
             "paused":true}
            """)).Expect(201).Text("id");
        (await owner.PutAsync($"series/{series}/standing-bid", TwoRoutes.StandingBid(amount, 999))).Expect(200);
        return series;
    }

    private async Task<(Caller Owner, Caller Other, string Round)> RoundWithASecretBidAsync(decimal amount)
    {
        var (travelers, round) = (await service.Server.NewTravelersAsync(2), await service.Manager.OpenRoundAsync());
        (await travelers[0].PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(amount))).Expect(200);
        return (travelers[0], travelers[1], round);
    }
}
