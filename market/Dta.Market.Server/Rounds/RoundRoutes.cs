using System.Security.Claims;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;

namespace Dta.Market.Server;

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record RoundRequest(
    string? Scenario,
    string? Name = null,
    MarketRequest? Market = null,
    SettingsRequest? Settings = null,
    [property: JsonConverter(typeof(TimeWithOffset))] DateTimeOffset? StartsAt = null,
    [property: JsonConverter(typeof(TimeWithOffset))] DateTimeOffset? ClosesAt = null);

internal sealed record SimulationRequest(int? Count, int? Seed = null);

internal static class RoundRoutes
{
    private const int MostNameCharacters = 120;

    public static void MapRounds(this RouteGroupBuilder api)
    {
        var all = api.MapGroup("/rounds").WithTags("Rounds");
        all.MapGet("", ListAsync).WithSummary("List rounds");
        all.MapGet("/{id}", async (string id, RoundStore rounds) => RoundView.Of(await rounds.GetAsync(id)))
            .WithSummary("A round's state");
        all.MapGet("/{id}/map", MapAsync).WithSummary("The network, for drawing");
        all.MapGet("/{id}/offers", OffersAsync).WithSummary("The free and priced routes of each trip");
        all.MapGet("/{id}/progress", ProgressAsync).WithSummary("How far the allocation is");

        var managers = all.MapGroup("").For(Role.Manager);
        managers.MapPost("", OpenAsync).WithBodyLimit(Limits.MarketBytes).WithSummary("Open a round");
        managers.MapPut("/{id}/simulated-travelers", SimulateAsync).WithSummary("Replace the simulated bids");
        managers.MapPost("/{id}/allocation", AllocateAsync).WithSummary("Close the round and allocate");
        managers.MapPost("/{id}/cancellation", async (string id, ClaimsPrincipal user, RoundReader reader) =>
            RoundView.Of(await reader.ManagerOf(id).CancelAsync(user.Name()))).WithSummary("Cancel the round");
    }

    private static async Task<IEnumerable<RoundView>> ListAsync(
        RoundStore rounds, string? state, int? limit, int? offset) =>
        (await rounds.ListAsync(Filter.Of<RoundState>(state, "state"), Limits.PageOf(limit, offset)))
            .Select(RoundView.Of);

    private static async Task<ContentHttpResult> MapAsync(string id, ScenarioLibrary scenarios) =>
        TypedResults.Text(await scenarios.MapAsync(await scenarios.DocumentOfRoundAsync(id)), "application/json");

    private static async Task<OffersView> OffersAsync(
        string id, string? origin, string? destination, int? departureStep, ScenarioLibrary scenarios) => OffersView.Of(
            await scenarios.TimedMarketAsync(await scenarios.DocumentOfRoundAsync(id)), origin, destination,
            departureStep);

    private static async Task<RoundProgress> ProgressAsync(
        string id, ClaimsPrincipal user, RoundStore rounds, RoundReader reader) =>
        await reader.ProgressAsync(await rounds.GetAsync(id), withPoints: user.Is(Role.Manager));

    private static async Task<Created<RoundView>> OpenAsync(
        RoundRequest body, [FromHeader(Name = "Idempotency-Key")] string? key, ClaimsPrincipal user,
        ScenarioLibrary scenarios, RoundStore rounds, RoundReader reader, TimeProvider clock)
    {
        var id = Ids.For(Ids.Round, user.AccountId(), key);
        var round = await rounds.FindAsync(id)
            ?? await reader.ManagerOf(id).OpenAsync(
                await DraftAsync(id, body, scenarios, clock.GetUtcNow()), user.Name());
        return TypedResults.Created($"/api/v1/rounds/{id}", RoundView.Of(round));
    }

    private static async Task<Round> DraftAsync(
        string id, RoundRequest body, ScenarioLibrary scenarios, DateTimeOffset now)
    {
        var scenario = await scenarios.RequireAsync(body.Scenario);
        var name = Names.Check(
            string.IsNullOrWhiteSpace(body.Name) ? body.Scenario : body.Name, "name", MostNameCharacters);
        var settings = RoundSettings.Default.With(body.Settings);
        _ = settings.ToOptions();
        var startsAt = StartOf(body, now);

        scenario = body.Market?.ApplyTo(scenario) ?? scenario;
        CheckMarket(scenario);
        var document = await scenarios.StoreAsync(scenario);
        return new Round(
            id, name, body.Scenario!, document, scenario.Steps, scenario.StepSeconds, settings, now, startsAt,
            body.ClosesAt);
    }

    private static void CheckMarket(Scenario scenario)
    {
        if (scenario.Market is not { Bottlenecks: { Count: > 0 } bottlenecks })
        {
            throw RefusedException.Field("market", "There is nothing to sell. Give a market with a bottleneck.");
        }

        // Bids and outcomes store these ids, and PostgreSQL cannot hold this character.
        var ids = scenario.Cells.Select(cell => cell.Id).Concat(bottlenecks.Select(neck => neck.Id));
        if (ids.Any(id => id.Contains('\0')))
        {
            throw RefusedException.Field("market", "An id holds the character U+0000. Remove it.");
        }

        _ = PermitMarket.Of(scenario);
    }

    private static DateTimeOffset StartOf(RoundRequest body, DateTimeOffset now)
    {
        if (body.ClosesAt <= now || body.ClosesAt > now.AddYears(10))
        {
            throw RefusedException.Field("closesAt", "Choose a closing time in the future, within ten years.");
        }

        if (body.StartsAt < now.AddYears(-10) || body.StartsAt > now.AddYears(10))
        {
            throw RefusedException.Field("startsAt", "Choose a start within ten years of today.");
        }

        if (body.ClosesAt > body.StartsAt)
        {
            throw RefusedException.Field(
                "closesAt", "Bidding must close before the trips start. Choose an earlier time.");
        }

        var close = (body.ClosesAt ?? now).ToUniversalTime();
        return body.StartsAt ?? close.AddTicks(TimeSpan.TicksPerHour - (close.Ticks % TimeSpan.TicksPerHour));
    }

    private static async Task<RoundView> SimulateAsync(
        string id, SimulationRequest body, ClaimsPrincipal user, RoundReader reader) =>
        body.Count is >= 0 and <= Limits.SimulatedTravelers and var count
            ? RoundView.Of(await reader.ManagerOf(id).SimulateAsync(count, body.Seed ?? 1, user.Name()))
            : throw RefusedException.Field("count", $"Give a count from 0 to {Limits.SimulatedTravelers:N0}.");

    private static async Task<Accepted<RoundView>> AllocateAsync(
        string id, SettingsRequest? body, ClaimsPrincipal user, RoundReader reader) => TypedResults.Accepted(
            $"/api/v1/rounds/{id}", RoundView.Of(await reader.ManagerOf(id).AllocateAsync(body, user.Name())));
}
