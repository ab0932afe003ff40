using System.Security.Cryptography;
using System.Text.Json.Serialization;

namespace Dta.Market.Server;

/// <summary><c>Changes</c> is the text of a changes table.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record RoundRequest(
    string? Scenario,
    string? Name = null,
    MarketRequest? Market = null,
    SettingsRequest? Settings = null,
    [property: JsonConverter(typeof(TimeWithOffset))] DateTimeOffset? StartsAt = null,
    [property: JsonConverter(typeof(TimeWithOffset))] DateTimeOffset? ClosesAt = null,
    string? Changes = null,
    string? TimeZone = null,
    string? Currency = null,
    bool? Publish = null);

/// <summary>Checks what a manager asks for, and makes a round of it. A series' rounds get the same checks.</summary>
internal sealed class RoundDrafts(
    ScenarioLibrary scenarios, LocaleStore locales, ServiceSettings service, TimeProvider clock)
{
    public const int MostNameCharacters = 120;

    public static RoundSettings Settings(RoundSettings earlier, SettingsRequest? changes)
    {
        var settings = earlier.With(changes);
        _ = settings.ToOptions();
        return settings;
    }

    /// <summary>The scenario as it will be sold: with the changes, and with a market that works.</summary>
    public static Scenario ForSale(Scenario scenario, RoundSettings settings, MarketRequest? market, string? changes)
    {
        scenario = market?.ApplyTo(scenario) ?? scenario;
        scenario = string.IsNullOrWhiteSpace(changes) ? scenario : scenario.WithChangesText(changes);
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

        _ = PermitMarket.For(scenario, SettingsConversion.MethodOf(settings.Method));
        return scenario;
    }

    /// <summary>What was doubtful or unread in a changes table, and whom its closures cut off. Null if none.</summary>
    public static string[]? Warnings(Scenario scenario) =>
        scenario.Notes.Warnings.Union(ClosureWording.Warnings(scenario))
            .Concat(scenario.Notes.Unused.Select(column => $"Not read: {column}")).ToArray() is [_, ..] warnings
            ? warnings
            : null;

    public async Task<(Round Round, string[]? Warnings)> RoundAsync(string id, RoundRequest body)
    {
        var now = clock.GetUtcNow();
        var scenario = await scenarios.RequireAsync(body.Scenario);
        var name = Names.Check(
            string.IsNullOrWhiteSpace(body.Name) ? body.Scenario : body.Name, "name", MostNameCharacters);
        var settings = Settings(RoundSettings.Default, body.Settings);
        if (settings.Method == RoundSettings.Clearing && body.Settings?.Seed is null)
        {
            // With one seed for all rounds, the same travelers would win every tie.
            settings = settings with { Seed = RandomNumberGenerator.GetInt32(int.MaxValue) };
        }

        var startsAt = StartOf(body, now);
        var closesAt = body.ClosesAt ?? (service.Rounds.CloseByStart ? startsAt : null);
        var locale = (await locales.GetAsync()).With(body.TimeZone, body.Currency);

        scenario = ForSale(scenario, settings, body.Market, body.Changes);
        var round = new Round(
            id, name, body.Scenario!, await scenarios.StoreAsync(scenario), scenario.Steps, scenario.StepSeconds,
            settings, now, startsAt, closesAt)
        {
            Locale = locale,
            Publishes = body.Publish ?? true,
        };
        return (round, Warnings(scenario));
    }

    private DateTimeOffset StartOf(RoundRequest body, DateTimeOffset now)
    {
        if (body.ClosesAt <= now || body.ClosesAt > now.AddYears(10))
        {
            throw RefusedException.Field("closesAt", "Choose a closing time in the future, within ten years.");
        }

        if (body.StartsAt < now.AddYears(-10) || body.StartsAt > now.AddYears(10))
        {
            throw RefusedException.Field("startsAt", "Choose a start within ten years of today.");
        }

        if (service.Rounds.CloseByStart && body.StartsAt <= now)
        {
            throw RefusedException.Field("startsAt", "That time is past. Choose a start in the future.");
        }

        if (body.ClosesAt > body.StartsAt)
        {
            throw RefusedException.Field(
                "closesAt", "Bidding must close before the trips start. Choose an earlier time.");
        }

        var close = (body.ClosesAt ?? now).ToUniversalTime();
        return body.StartsAt ?? close.AddTicks(TimeSpan.TicksPerHour - (close.Ticks % TimeSpan.TicksPerHour));
    }
}
