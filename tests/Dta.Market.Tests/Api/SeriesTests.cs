using System.Text.Json.Nodes;

namespace Dta.Market.Tests;

/// <summary>Series in UTC, so that times can be read off. <see cref="TimetableTests"/> has daylight saving.</summary>
[Collection(AgencyService.Name)]
public sealed class SeriesTests(AgencyService service)
{
    private Caller Manager => service.Manager;

    [Fact]
    public async Task A_series_runs_its_mornings_and_a_standing_bid_keeps_to_its_cap()
    {
        var first = (await service.NextMonthAsync()).AddDays(2);
        var series = await AddAsync(first, last: first.AddDays(4));
        var traveler = await service.Server.NewTravelerAsync();
        (await traveler.PutAsync($"series/{series}/standing-bid", TwoRoutes.StandingBid(2, monthlyCap: 5))).Expect(200);
        (await Manager.PutAsync($"series/{series}/skips/{first.AddDays(1):O}", "")).Expect(200);

        List<decimal> charges = [];
        foreach (var day in ((int[])[0, 2, 3, 4]).Select(first.AddDays))
        {
            var round = await OpenedAsync(series, day);
            await service.MoveClockAsync(At(day, 6.5));
            Assert.Equal(At(day, 7), (await Manager.PublishedAsync(round)).Time("startsAt"));
            Assert.Equal(["round.open", "round.allocate", "round.publish"], await Manager.AuditOfAsync(round));
            charges.Add((decimal)(await AgencyService.OutcomeAsync(traveler, round))!["charge"]!);
        }

        Assert.Equal([2, 2, 1, 0], charges);
        Assert.Equal(4, (await RoundsAsync(series)).Count);
        var standing = await traveler.GetAsync($"series/{series}/standing-bid");
        Assert.Equal((5m, 0m), (standing.Number("spent"), standing.Number("left")));
        var earliest = (await RoundsAsync(series))[^1]!["id"];
        (await Manager.PostAsync($"rounds/{earliest}/void", new { reason = "Snow" })).Expect(200);
        Assert.Equal(2, (await traveler.GetAsync($"series/{series}/standing-bid")).Number("left"));
        await service.NextMonthAsync();
        Assert.Equal(5, (await traveler.GetAsync($"series/{series}/standing-bid")).Number("left"));
    }

    [Fact]
    public async Task A_standing_bid_follows_open_rounds_but_leaves_a_bid_by_hand()
    {
        var day = (await service.NextMonthAsync()).AddDays(2);
        var series = await AddAsync(day, last: day);
        var (round, traveler) = (await OpenedAsync(series, day), await service.Server.NewTravelerAsync());
        var (standing, bid) = ($"series/{series}/standing-bid", $"rounds/{round}/bid");

        Assert.Equal(2, (await traveler.PutAsync(standing, TwoRoutes.StandingBid(2, 9))).Number("committed"));
        Assert.True((bool)(await traveler.GetAsync(bid)).Json["standing"]!);
        (await traveler.PutAsync(standing, TwoRoutes.StandingBid(2, 9, paused: true))).Expect(200);
        Assert.Equal(404, (await traveler.GetAsync(bid)).Status);
        Assert.Equal(0, (await Manager.GetAsync($"rounds/{round}")).Number("bidCount"));

        (await traveler.PutAsync(bid, TwoRoutes.Bid(7))).Expect(200);
        (await traveler.PutAsync(standing, TwoRoutes.StandingBid(2, 9))).Expect(200);
        Assert.Equal("offers[0].amount", (await traveler.PutAsync(standing, TwoRoutes.StandingBid(51, 99))).Faults);
        Assert.Equal("monthlyCap", (await traveler.PutAsync(standing, TwoRoutes.StandingBid(2, 0.001m))).Faults);
        (await traveler.DeleteAsync(standing)).Expect(204);
        Assert.Equal(700, await Bidding.StoredCentsAsync(traveler, round));

        (await Manager.PutAsync($"series/{series}/skips/{day:O}", "")).Expect(200);
        Assert.Equal("cancelled", (await Manager.GetAsync($"rounds/{round}")).Text("state"));
        Assert.Equal(409, (await Manager.DeleteAsync($"series/{series}/skips/{day:O}")).Status);
    }

    [Fact]
    public async Task A_morning_that_was_slept_through_is_cancelled_and_a_paused_series_opens_nothing()
    {
        var day = (await service.NextMonthAsync()).AddDays(2);
        var (series, control) = (await AddAsync(day, day.AddDays(1)), await AddAsync(day.AddDays(1), day.AddDays(1)));
        var round = await OpenedAsync(series, day);
        var paused = (await Manager.PutAsync($"series/{series}", new { paused = true })).Expect(200);

        var other = await OpenedAsync(control, day.AddDays(1));
        await Manager.RoundEndedAsync(round, "cancelled");

        Assert.Equal(("06:30", true), (paused.Text("closesAt"), (bool)paused.Json["paused"]!));
        Assert.Single(await RoundsAsync(series));
        (await Manager.PutAsync($"series/{series}", new { paused = false })).Expect(200);
        Assert.NotEqual(other, await OpenedAsync(series, day.AddDays(1)));
    }

    [Theory]
    [InlineData("days", "[]")]
    [InlineData("days", """["weekdays"]""")]
    [InlineData("closesAt", "\"6.30\"")]
    [InlineData("startsAt", "null")]
    [InlineData("opensHoursBefore", "0")]
    [InlineData("lastDate", "\"2031-02-30\"")]
    [InlineData("timeZone", "\"Chicago\"")]
    [InlineData("scenario", "\"nowhere\"")]
    [InlineData("pause", "true")]
    public async Task A_bad_series_names_its_field(string field, string value)
    {
        var body = JsonNode.Parse(
            """{"scenario":"two-routes","days":["monday"],"closesAt":"06:30","startsAt":"07:00"}""")!;
        body[field] = JsonNode.Parse(value);

        Assert.Equal(field, (await Manager.PostAsync("series", body)).Faults);
    }

    private static DateTimeOffset At(DateOnly day, double hour) =>
        new DateTimeOffset(day, default, TimeSpan.Zero).AddHours(hour);

    private async Task<string> AddAsync(DateOnly first, DateOnly last) => (await Manager.PostAsync("series", new
    {
        scenario = "two-routes",
        settings = new { method = "highest-bid" },
        days = Enum.GetNames<DayOfWeek>(),
        closesAt = "06:30",
        startsAt = "07:00",
        firstDate = first,
        lastDate = last,
        timeZone = "UTC",
    })).Expect(201).Text("id");

    private async Task<JsonArray> RoundsAsync(string series) =>
        (await Manager.GetAsync($"rounds?series={series}")).Json.AsArray();

    /// <summary>Moves to the evening before a day, and waits for its round.</summary>
    private async Task<string> OpenedAsync(string series, DateOnly day)
    {
        await service.MoveClockAsync(At(day, -6) > service.Clock.Now ? At(day, -6) : service.Clock.Now);
        JsonNode? next = null;
        await Wait.UntilAsync(async () =>
            (next = (await Manager.GetAsync($"series/{series}")).Json["upcoming"]![0]!)["roundId"] is not null);
        Assert.Equal($"{day:O}", (string)next!["date"]!);
        return (string)next["roundId"]!;
    }
}
