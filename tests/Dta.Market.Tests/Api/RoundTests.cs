using System.Text.Json.Nodes;

namespace Dta.Market.Tests;

[Collection(EmbeddedService.Name)]
public sealed class RoundTests(EmbeddedService service)
{
    private static readonly object TwoPermits = new
    {
        valueOfTimePerHour = 15,
        bottlenecks = new[] { new { id = "short", cells = new[] { "neck" }, capacity = 2 } },
    };

    private Caller Manager => service.Manager;

    [Fact]
    public async Task The_two_highest_of_three_bids_win_two_permits_and_pay_what_they_offered()
    {
        var startsAt = DateTimeOffset.UtcNow.AddDays(1).Date.AddHours(8);
        var round = (await Manager.PostAsync("rounds", new
        {
            scenario = "two-routes",
            market = TwoPermits,
            startsAt = new DateTimeOffset(startsAt, TimeSpan.Zero),
            settings = new { method = "highest-bid" },
        })).Expect(201).Text("id");
        string[] names = ["=1+1", "Lee, \"Sam\"", "outbid"];
        var travelers = await Task.WhenAll(names.Select(service.Server.NewTravelerAsync));
        await using var hub = await HubClient.ConnectAsync(travelers[2]);
        await using var desk = await HubClient.ConnectAsync(Manager);
        (await travelers[0].PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(0.10m))).Expect(200);
        (await travelers[0].PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(2.75m))).Expect(200);
        (await travelers[1].PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(1.10m))).Expect(200);
        Assert.Null((await hub.CallAsync("PlaceBid", round, TwoRoutes.Bid(1.09m)))["problem"]);
        await desk.ReceivedAsync("Round", e => (string)e["id"]! == round && (int)e["bidCount"]! == 3);

        var published = await Manager.AllocateAsync(round);

        Assert.Equal((3.85m, 2), (published.Number("revenue"), published.Number("winners")));
        var loss = (await hub.ReceivedAsync("Outcome"))["outcome"]!;
        Assert.Equal((false, "", 0), ((bool)loss["won"]!, (string)loss["via"]!, (decimal)loss["charge"]!));
        Assert.Contains("long1", loss["cells"]!.AsArray().Select(cell => (string?)cell));
        Assert.NotEmpty((string)loss["reason"]!);
        var charges = (await Manager.GetAsync($"rounds/{round}/charges.csv")).Body;
        Assert.Matches($"{travelers[0].Id},'=1\\+1,.*,{startsAt:yyyy-MM-dd}T08:00:30Z,short,2.75\n", charges);
        Assert.Contains($"{travelers[1].Id},\"Lee, \"\"Sam\"\"\",", charges);
        var permits = Assert.Single((await Manager.GetAsync($"rounds/{round}/result")).Json["permits"]!.AsArray())!;
        Assert.Equal((2, 1.10m), ((int)permits["sold"]!, (decimal)permits["lowestWinningAmount"]!));
        var past = Assert.Single((await travelers[0].GetAsync("bids")).Json.AsArray())!;
        Assert.Equal((round, 2.75m), ((string)past["round"]!["id"]!, (decimal)past["bid"]!["outcome"]!["charge"]!));
        await Manager.AssertChargedOnceAsync(round, travelers);
    }

    [Fact]
    public async Task Simulated_travelers_compete_but_are_never_charged_and_dta_allocate_agrees()
    {
        var (round, traveler) = (await Manager.OpenRoundAsync(), await service.Server.NewTravelerAsync());
        (await traveler.PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(50))).Expect(200);
        (await Manager.PutAsync($"rounds/{round}/simulated-travelers", new { count = 30 })).Expect(200);
        var simulated = await Manager.PutAsync($"rounds/{round}/simulated-travelers", new { count = 120, seed = 4 });

        var published = await Manager.AllocateAsync(round, new { seed = 3, timeWeight = 0.7, generations = 20 });

        Assert.Equal((121, 120), (simulated.Number("bidCount"), simulated.Number("simulatedBidCount")));
        Assert.Equal(50, published.Number("revenue"));
        Assert.True(published.Number("simulatedRevenue") > 0);
        Assert.NotEmpty((await Manager.GetAsync($"rounds/{round}/progress")).Json["points"]!.AsArray());
        Assert.Empty((await traveler.GetAsync($"rounds/{round}/progress")).Json["points"]!.AsArray());
        foreach (var name in (string[])["no-market", "market", "optimum"])
        {
            Assert.True((await Manager.GetAsync($"rounds/{round}/congestion/{name}")).Expect(200).Number("frames") > 0);
        }

        await Manager.AssertChargedOnceAsync(round, [traveler]);
        await Manager.AssertReproducibleAsync(round);
    }

    [Fact]
    public async Task Repeating_a_request_doubles_nothing_and_the_close_is_final()
    {
        var keyed = Manager.With("Idempotency-Key", "monday");
        var opened = await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => keyed.PostAsync("rounds", new { scenario = "two-routes" })));
        var round = Assert.Single(opened.Select(reply => reply.Expect(201).Text("id")).Distinct());
        var traveler = await service.Server.NewTravelerAsync();
        await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => traveler.PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(9))));

        await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Manager.AllocateAsync(round)));
        var again = await Manager.AllocateAsync(round, new { seed = 99 });

        Assert.Equal((1, 1), (again.Number("bidCount"), (int)again.Json["settings"]!["seed"]!));
        Assert.Equal(["round.open", "round.allocate", "round.publish"], await Manager.AuditOfAsync(round));
        Assert.Equal(409, (await traveler.PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(1))).Status);
        Assert.Equal(409, (await traveler.DeleteAsync($"rounds/{round}/bid")).Status);
        Assert.Equal(409, (await Manager.PostAsync($"rounds/{round}/cancellation")).Status);
        await Manager.AssertChargedOnceAsync(round, [traveler]);
    }

    [Fact]
    public async Task A_round_without_bids_closes_and_publishes_at_its_set_time()
    {
        Reply? opened = null;
        await Wait.UntilAsync(async () => (opened = await Manager.PostAsync(
            "rounds", new { scenario = "two-routes", closesAt = DateTimeOffset.UtcNow.AddSeconds(1) })).Status == 201);

        var published = await Manager.PublishedAsync(opened!.Text("id"));

        Assert.Equal(0, published.Number("revenue"));
        Assert.True((DateTimeOffset)published.Json["publishedAt"]! >= (DateTimeOffset)published.Json["closesAt"]!);
    }

    [Fact]
    public async Task Cancelling_stops_the_search_charges_nobody_and_frees_the_node()
    {
        var (round, traveler) = (await Manager.OpenRoundAsync(), await service.Server.NewTravelerAsync());
        (await traveler.PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(9))).Expect(200);
        (await Manager.PutAsync($"rounds/{round}/simulated-travelers", new { count = 150 })).Expect(200);
        await using var hub = await HubClient.ConnectAsync(traveler);
        await hub.CallAsync("Watch", round);
        var endless = new { method = "genetic", generations = 100_000 };
        (await Manager.PostAsync($"rounds/{round}/allocation", endless)).Expect(202);
        Assert.Empty((await hub.ReceivedAsync("Progress"))["points"]!.AsArray());

        var cancelled = await Manager.PostAsync($"rounds/{round}/cancellation");

        Assert.Equal("cancelled", cancelled.Expect(200).Text("state"));
        await Manager.AllocateAsync(await Manager.OpenRoundAsync());
        Assert.Null((await traveler.GetAsync($"rounds/{round}/bid")).Json["outcome"]);
        Assert.Equal(409, (await Manager.PostAsync($"rounds/{round}/allocation")).Status);
        Assert.Equal(409, (await Manager.GetAsync($"rounds/{round}/bids.csv")).Status);
    }

    [Fact]
    public async Task A_failed_round_keeps_its_bids_and_can_be_retried()
    {
        var (round, traveler) = (await Manager.OpenRoundAsync(), await service.Server.NewTravelerAsync());
        (await traveler.PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(9))).Expect(200);
        await using var database = new SqliteDatabase(Path.Combine(service.DataDirectory, "market.db"));
        Task SetOrigin(string origin) => database.WriteAsync(session =>
            session.ExecuteAsync("UPDATE bids SET origin = $2 WHERE round_id = $1", round, origin));

        await SetOrigin("nowhere");
        (await Manager.PostAsync($"rounds/{round}/allocation")).Expect(202);
        await Wait.UntilAsync(async () => (await Manager.GetAsync($"rounds/{round}")).Text("state") == "failed");
        Assert.Contains("nowhere", (await Manager.GetAsync($"rounds/{round}")).Text("error"));
        await SetOrigin("in");

        Assert.Equal(9, (await Manager.AllocateAsync(round)).Number("revenue"));
    }

    [Fact]
    public async Task A_proposed_market_can_be_tried_out_and_opened_and_one_without_a_free_route_cannot()
    {
        var market = (await Manager.PostAsync("scenarios/two-routes/proposal")).Expect(200).Json;
        var trial = (await Manager.PostAsync("scenarios/two-routes/offers", market)).Expect(200).Json;
        var round = (await Manager.PostAsync("rounds", new { scenario = "two-routes", market })).Expect(201).Text("id");

        Assert.Contains("neck", trial["trips"]![0]!["priced"]![0]!["cells"]!.AsArray().Select(cell => (string?)cell));
        Assert.True(JsonNode.DeepEquals(trial, (await Manager.GetAsync($"rounds/{round}/offers")).Json));
        market["bottlenecks"]![0]!["cells"] = new JsonArray("fork");
        var refused = await Manager.PostAsync("rounds", new { scenario = "two-routes", market });
        Assert.Matches("in.*out", refused.Expect(400).Text("detail"));
    }

    [Fact]
    public async Task A_round_keeps_an_uploaded_scenario_that_is_then_removed()
    {
        var file = (await Manager.GetAsync("scenarios/two-routes")).Json;
        file["steps"] = 150;
        byte[] withByteOrderMark = [0xEF, 0xBB, 0xBF, .. System.Text.Encoding.UTF8.GetBytes(file.ToJsonString())];
        var uploaded = (await Manager.PutAsync("scenarios/Main Street", withByteOrderMark)).Expect(200);
        var round = await Manager.OpenRoundAsync("Main Street");
        Assert.Contains("Main Street", (await Manager.GetAsync("scenarios")).Body);

        (await Manager.DeleteAsync("scenarios/Main Street")).Expect(204);

        Assert.Equal((18, 200), (uploaded.Number("cells"), uploaded.Number("trips")));
        Assert.Equal(404, (await Manager.GetAsync("scenarios/Main Street")).Status);
        Assert.True(JsonNode.DeepEquals(file, (await Manager.GetAsync($"rounds/{round}/scenario.json")).Json));
        var trip = Assert.Single((await Manager.GetAsync($"rounds/{round}/offers")).Json["trips"]!.AsArray())!;
        Assert.Equal(
            (0, 39, "short"), ((int)trip["firstStep"]!, (int)trip["lastStep"]!, (string)trip["priced"]![0]!["via"]!));
    }
}
