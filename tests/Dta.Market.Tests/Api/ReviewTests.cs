namespace Dta.Market.Tests;

[Collection(AgencyService.Name)]
public sealed class ReviewTests(AgencyService service)
{
    private Caller Manager => service.Manager;

    [Fact]
    public async Task Only_managers_see_a_result_under_review_and_the_one_that_they_saw_is_published()
    {
        var (round, travelers) = await service.RoundWithBidsAsync(permits: 2, 3m, 2m, 1m);
        await using var hub = await HubClient.ConnectAsync(travelers[0]);
        Assert.Equal(409, (await Manager.PostAsync($"rounds/{round}/publication")).Status);

        var first = await ReviewAsync(round, new { publish = false });

        Assert.Equal(5, (await Manager.GetAsync($"rounds/{round}/result")).Number("revenue"));
        Assert.Null((await travelers[0].GetAsync($"rounds/{round}")).Json["revenue"]);
        Assert.Null(await AgencyService.OutcomeAsync(travelers[0], round));
        Assert.Equal(404, (await travelers[0].GetAsync($"rounds/{round}/permit")).Status);
        Assert.Empty((await travelers[0].GetAsync("statement")).Json["entries"]!.AsArray());
        Assert.Equal(409, (await travelers[0].PutAsync($"rounds/{round}/claim", TwoRoutes.Claim(15))).Status);
        Assert.Equal(409, (await travelers[0].PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(1))).Status);
        Assert.Equal(409, (await Manager.GetAsync($"rounds/{round}/charges.csv")).Status);
        Assert.Equal(first.Body, (await ReviewAsync(round, new { publish = false })).Body);

        var second = await ReviewAsync(round, new { publish = false, seed = 2 });
        Assert.Empty(hub.Received("Outcome"));
        Assert.Equal(409, (await PublishAsync(round, first)).Status);
        var published = (await PublishAsync(round, second)).Expect(200);

        Assert.Equal((5m, 2), (published.Number("revenue"), (int)published.Json["settings"]!["seed"]!));
        Assert.Equal(published.Body, (await PublishAsync(round, second)).Body);
        Assert.Equal(3, (decimal)(await hub.ReceivedAsync("Outcome"))["outcome"]!["charge"]!);
        Assert.Equal(
            ["round.open", "round.allocate", "round.review", "round.allocate", "round.review", "round.publish"],
            await Manager.AuditOfAsync(round));
    }

    [Fact]
    public async Task A_round_that_closes_by_itself_can_wait_for_review_and_be_cancelled()
    {
        var startsAt = service.Clock.Now.AddHours(1);
        var opened = await Manager.PostAsync("rounds", new { scenario = "two-routes", startsAt, publish = false });
        var (round, traveler) = (opened.Expect(201).Text("id"), await service.Server.NewTravelerAsync());
        (await traveler.PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(3))).Expect(200);

        await service.MoveClockAsync(startsAt);
        Assert.Equal(409, (await traveler.PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(4))).Status);
        await Manager.RoundEndedAsync(round, "review");
        await service.MoveClockAsync(startsAt.AddMinutes(12));
        Assert.Contains("travel is over", (await Manager.PostAsync($"rounds/{round}/publication")).Expect(409).Body);
        (await Manager.PostAsync($"rounds/{round}/cancellation")).Expect(200);

        Assert.Null(await AgencyService.OutcomeAsync(traveler, round));
        Assert.Equal(409, (await Manager.GetAsync($"rounds/{round}/result")).Status);
        Assert.Equal(409, (await Manager.PostAsync($"rounds/{round}/publication")).Status);
    }

    [Fact]
    public async Task A_void_cancels_permits_and_charges_and_tells_the_travelers()
    {
        var (round, travelers) = await service.RoundWithBidsAsync(permits: 1, 3m, 2m);
        var reason = new { reason = "The bridge is shut." };
        Assert.Equal(409, (await Manager.PostAsync($"rounds/{round}/void", reason)).Status);
        await Manager.AllocateAsync(round);
        var claimed = (await travelers[1].PutAsync($"rounds/{round}/claim", TwoRoutes.Claim(15))).Expect(200);
        await using var hub = await HubClient.ConnectAsync(travelers[0]);
        Assert.Equal("reason", (await Manager.PostAsync($"rounds/{round}/void", new { reason = " " })).Faults);

        var voided = (await Manager.PostAsync($"rounds/{round}/void", reason)).Expect(200);

        Assert.Equal(("voided", 0m), (voided.Text("state"), voided.Number("revenue")));
        Assert.Equal(voided.Body, (await Manager.PostAsync($"rounds/{round}/void", new { reason = "Again" })).Body);
        var told = (await hub.ReceivedAsync("Outcome", bid => (decimal)bid["outcome"]!["charge"]! == 0))["outcome"]!;
        Assert.Contains(reason.reason, (string)told["reason"]!);
        foreach (var permit in new[] { told["permit"]!, claimed.Json })
        {
            var check = await Manager.GetAsync($"permits/{permit["code"]}?at={permit["validFrom"]}");
            Assert.Equal((false, "voided"), ((bool)check.Json["valid"]!, check.Text("status")));
        }

        var receipt = await travelers[0].GetAsync($"rounds/{round}/receipt");
        Assert.Equal([3m, -3m], receipt.Json["entries"]!.AsArray().Select(entry => (decimal)entry!["amount"]!));
        Assert.Equal(0, receipt.Number("total"));
        Assert.Empty((await Manager.GetAsync($"rounds/{round}/charges.csv")).Expect(200).Rows);
        Assert.Equal(409, (await travelers[1].PutAsync($"rounds/{round}/claim", TwoRoutes.Claim(25))).Status);
        Assert.Equal(409, (await Manager.PostAsync($"rounds/{round}/allocation")).Status);
        Assert.Single(await Manager.AuditOfAsync(round), action => action == "round.void");
    }

    [Fact]
    public async Task The_stricter_rules_refuse_a_past_start_and_a_bid_above_the_cap()
    {
        var past = new { scenario = "two-routes", startsAt = service.Clock.Now.AddMinutes(-1) };
        var (round, travelers) = await service.RoundWithBidsAsync(permits: 1, 50m);

        Assert.Equal("startsAt", (await Manager.PostAsync("rounds", past)).Faults);
        var refused = await travelers[0].PutAsync($"rounds/{round}/bid", TwoRoutes.Bid(50.01m));
        Assert.Equal("offers[0].amount", refused.Faults);
        Assert.Equal(5000, await Bidding.StoredCentsAsync(travelers[0], round));
        (await Manager.PostAsync($"rounds/{round}/cancellation")).Expect(200);
    }

    [Fact]
    public async Task A_round_takes_a_changes_table_and_its_result_warns_of_unfinished_trips()
    {
        const string Header = "road,start_minute,end_minute,capacity_per_hour,toll\n";
        var wrong = await Manager.PostAsync(
            "rounds", new { scenario = "two-routes", changes = Header + "lung,,,0,\n" });
        Assert.Contains("lung", wrong.Expect(400).Text("detail"));

        // Every trip passes this cell, and there are still trips to come at minute 2.
        var opened = await Manager.PostAsync(
            "rounds", new { scenario = "two-routes", changes = Header + "join,2,,0,\n" });
        var round = opened.Expect(201).Text("id");
        await ReviewAsync(round, new { publish = false, method = "highest-bid" });

        Assert.Contains("cuts off", (string)opened.Json["warnings"]![0]!);
        var result = await Manager.GetAsync($"rounds/{round}/result");
        Assert.InRange(result.Number("unfinishedTrips"), 100, 200);
        Assert.Contains("unfinished", (string)result.Json["warnings"]![0]!);
    }

    private Task<Reply> PublishAsync(string round, Reply reviewed) =>
        Manager.PostAsync($"rounds/{round}/publication", new { version = reviewed.Number("version") });

    private async Task<Reply> ReviewAsync(string round, object settings)
    {
        (await Manager.PostAsync($"rounds/{round}/allocation", settings)).Expect(202);
        return await Manager.RoundEndedAsync(round, "review");
    }
}
