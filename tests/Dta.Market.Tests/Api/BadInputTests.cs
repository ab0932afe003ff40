using System.Net.Http.Headers;
using System.Text.Json.Nodes;

namespace Dta.Market.Tests;

[Collection(EmbeddedService.Name)]
public sealed class BadInputTests(EmbeddedService service)
{
    private const string GoodBid =
        """{"origin":"in","destination":"out","departureStep":5,"offers":[{"via":"short","amount":2}]}""";

    private Caller Manager => service.Manager;

    [Theory]
    [InlineData("\"in\"", "\"elsewhere\"", "origin")]
    [InlineData("\"out\"", "null", "destination")]
    [InlineData(":5", ":120", "departureStep")]
    [InlineData(":5", ":-1", "departureStep")]
    [InlineData(":5", ":5.5", "departureStep")]
    [InlineData("\"departureStep\":5,", "", "departureStep")]
    [InlineData("{\"via\":\"short\",\"amount\":2}", "", "offers")]
    [InlineData("{\"via\":\"short\",\"amount\":2}", "null", "offers[0].via")]
    [InlineData("\"short\"", "\"long\"", "offers[0].via")]
    [InlineData(":2}", ":2},{\"via\":\"short\",\"amount\":3}", "offers[1].via")]
    [InlineData(":2}", ":-1}", "offers[0].amount")]
    [InlineData(":2}", ":2.001}", "offers[0].amount")]
    [InlineData(":2}", ":1e28}", "offers[0].amount")]
    [InlineData(":2}", ":1e99}", "offers[0].amount")]
    [InlineData(":2}", ":\"2\"}", "offers[0].amount")]
    [InlineData(",\"amount\":2", "", "offers[0].amount")]
    public async Task A_bad_bid_names_its_field_over_HTTP_and_the_hub_and_the_earlier_bid_stands(
        string good, string bad, string field)
    {
        var (round, traveler) = (await Manager.OpenRoundAsync(), await service.Server.NewTravelerAsync());
        var placed = (await traveler.PutAsync($"rounds/{round}/bid", GoodBid)).Expect(200);
        await using var hub = await HubClient.ConnectAsync(traveler);

        var overHttp = await traveler.PutAsync($"rounds/{round}/bid", GoodBid.Replace(good, bad));
        var overHub = await hub.CallAsync("PlaceBid", round, JsonNode.Parse(GoodBid.Replace(good, bad)));

        Assert.Contains(field, overHttp.Expect(400).Json["errors"]!.AsObject());
        Assert.True(JsonNode.DeepEquals(overHttp.Json["errors"], overHub["problem"]!["errors"]));
        Assert.Equal(placed.Body, (await traveler.GetAsync($"rounds/{round}/bid")).Body);
    }

    [Theory]
    [InlineData("""{}""", "scenario")]
    [InlineData("""{"scenario":"../global.json"}""", "scenario")]
    [InlineData("""{"scenario":"corridor"}""", "market")]
    [InlineData("""{"scenario":"two-routes","closesAt":"2001-01-01T00:00:00Z"}""", "closesAt")]
    [InlineData("""{"scenario":"two-routes","startsAt":"9999-12-31T23:59:59Z"}""", "startsAt")]
    [InlineData("""{"scenario":"two-routes","closeAt":"2001-01-01T00:00:00Z"}""", "closeAt")]
    [InlineData("""{"scenario":"two-routes","startsAt":"2030-03-02T08:00:00"}""", "startsAt")]
    [InlineData("""{"scenario":"two-routes","market":{"windowSteps":1,"windowSteps":2}}""", "windowSteps")]
    [InlineData("""{"scenario":"two-routes","market":{"valueOfTimePerHour":1,"bottlenecks":[]}}""", "market")]
    [InlineData("""{"scenario":"two-routes","market":{"valueOfTimePerHour":1,"bottlenecks":[null]}}""", "[0]")]
    [InlineData("""{"scenario":"two-routes","settings":{"method":"best"}}""", "method")]
    [InlineData("""{"scenario":"two-routes","settings":{"population":0}}""", "population")]
    [InlineData(
        """{"scenario":"two-routes","market":{"valueOfTimePerHour":1,"bottlenecks":[{"id":"b"}]}}""", "capacity")]
    public async Task A_bad_round_names_its_field_and_is_not_opened(string body, string field)
    {
        var newest = await Manager.OpenRoundAsync();

        var errors = (await Manager.PostAsync("rounds", body)).Expect(400).Json["errors"]!.AsObject();

        Assert.Contains(errors, error => error.Key.EndsWith(field, StringComparison.Ordinal));
        Assert.Equal(newest, (string)(await Manager.GetAsync("rounds?limit=1")).Json[0]!["id"]!);
    }

    [Theory]
    [InlineData("""{"revenue_weight":0}""")]
    [InlineData("""{"timeWeight":-1}""")]
    [InlineData("""{"timeWeight":1e999}""")]
    [InlineData("""{"mutation":2}""")]
    [InlineData("""{"seed":""")]
    public async Task Bad_settings_leave_the_round_open(string body)
    {
        var round = await Manager.OpenRoundAsync();

        (await Manager.PostAsync($"rounds/{round}/allocation", body)).Expect(400);

        Assert.Equal("open", (await Manager.GetAsync($"rounds/{round}")).Text("state"));
    }

    [Theory]
    [InlineData("GET", "rounds/nothing", null, 404)]
    [InlineData("GET", "rounds/r0000000000000000/offers", null, 404)]
    [InlineData("POST", "rounds/r0000000000000000/allocation", null, 404)]
    [InlineData("GET", "rounds?state=shut", null, 400)]
    [InlineData("GET", "rounds?limit=many", null, 400)]
    [InlineData("GET", "rounds?limit=501", null, 400)]
    [InlineData("GET", "nothing", null, 404)]
    [InlineData("PATCH", "rounds", null, 405)]
    [InlineData("POST", "rounds", null, 400)]
    [InlineData("POST", "rounds", "[]", 400)]
    [InlineData("POST", "rounds", "null", 400)]
    [InlineData("PUT", "scenarios/corridor", "{}", 409)]
    [InlineData("PUT", "scenarios/mine", "cells,connectors", 400)]
    [InlineData("PUT", "scenarios/mine", "", 400)]
    [InlineData("PUT", "rounds/r0000000000000000/simulated-travelers", """{"count":100001}""", 400)]
    public async Task A_malformed_request_gets_a_problem_detail(string method, string path, string? body, int status)
    {
        var reply = (await Manager.SendAsync(method, path, body)).Expect(status);

        Assert.Equal(status, reply.Number("status"));
        Assert.NotEmpty(reply.Text("detail"));
    }

    [Fact]
    public async Task A_body_past_the_limit_or_of_another_type_is_refused()
    {
        var huge = await Manager.PostAsync("managers", $$"""{"name":"{{new string('x', 70_000)}}"}""");
        var untyped = await Manager.PostAsync("managers", "{}"u8.ToArray());
        using var content = new StringContent("{}", MediaTypeHeaderValue.Parse("application/json; charset=bogus"));
        var unreadable = await Manager.PostAsync("managers", content);

        Assert.Equal([413, 415, 415], new[] { huge, untyped, unreadable }.Select(reply => reply.Number("status")));
    }
}
