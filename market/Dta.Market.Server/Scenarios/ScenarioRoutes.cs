using System.Security.Claims;
using System.Text;
using Dta.Reports;
using Dta.Tables;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Dta.Market.Server;

internal static class ScenarioRoutes
{
    private const int MostNameCharacters = 64;

    /// <summary>Under the minute after which proxies commonly give up on a request.</summary>
    private static readonly TimeSpan LongestProposal = TimeSpan.FromSeconds(40);

    public static void MapScenarios(this RouteGroupBuilder api)
    {
        var group = api.MapGroup("/scenarios").WithTags("Scenarios").For(Role.Manager);
        group.MapGet("", (ScenarioLibrary library) => library.ListAsync()).WithSummary("List scenarios");
        group.MapPut("/{name}", UploadAsync).WithBodyLimit(Limits.ScenarioBytes).WithSummary("Upload a scenario file");
        group.MapDelete("/{name}", DeleteAsync).WithSummary("Remove an uploaded scenario");
        group.MapGet("/{name}", async (string name, ScenarioLibrary library) =>
            Json((await GetAsync(name, library)).ToJson())).WithSummary("The scenario file");
        group.MapGet("/{name}/map", async (string name, ScenarioLibrary library) =>
            Json(MapData.Network(await GetAsync(name, library)))).WithSummary("The network, for drawing");
        group.MapGet("/{name}/market", async (string name, ScenarioLibrary library) =>
            (await GetAsync(name, library)).Market ?? throw RefusedException.NotFound("market"))
            .WithSummary("The scenario's own market");
        group.MapPost("/{name}/offers", async (string name, MarketRequest market, ScenarioLibrary library) =>
            OffersView.Of(PermitMarket.Of(market.ApplyTo(await GetAsync(name, library)))))
            .WithBodyLimit(Limits.MarketBytes).WithSummary("Try a market out");
        group.MapPost("/{name}/proposal", ProposeAsync).WithSummary("Propose a market from the optimum's prices");
    }

    private static ContentHttpResult Json(string text) => TypedResults.Text(text, "application/json");

    private static async Task<Scenario> GetAsync(string name, ScenarioLibrary library) =>
        await library.FindAsync(name) ?? throw RefusedException.NotFound("scenario");

    private static async Task<MarketSetup> ProposeAsync(string name, ScenarioLibrary library, CancellationToken aborted)
    {
        var scenario = await GetAsync(name, library);
        var options = new ProposalOptions { TimeLimit = LongestProposal };
        return await Task.Run(() => MarketProposal.For(scenario, options, null, aborted).Scenario.Market!, aborted);
    }

    private static async Task<ScenarioEntry> UploadAsync(
        string name, HttpRequest request, ClaimsPrincipal user, ScenarioStore store, TimeProvider clock)
    {
        name = Names.Check(NotBuiltIn(name.Trim()), "name", MostNameCharacters);
        if (name.AsSpan().ContainsAny(@"/\%"))
        {
            throw RefusedException.Field("name", @"A scenario's name is part of an address. Leave out /, \ and %.");
        }

        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body);
        var file = TextFile.FromBytes(name, body.ToArray());
        var json = file.ReadAll();
        if (file.Encoding is { IsDoubtful: true } && !Ascii.IsValid(json))
        {
            throw new InputException(name, "Its letters are in an unknown code page.", "Save it as UTF-8.");
        }

        var scenario = Scenario.Parse(json, name);
        var entry = ScenarioLibrary.Describe(name, scenario);
        var audit = new AuditEntry(clock.GetUtcNow(), user.Name(), "scenario.upload", name, $"{entry.Cells} cells");
        await store.PutAsync(entry, scenario.ToJson(), audit);
        return entry;
    }

    private static async Task<NoContent> DeleteAsync(
        string name, ClaimsPrincipal user, ScenarioStore store, TimeProvider clock)
    {
        await store.DeleteAsync(NotBuiltIn(name), new(clock.GetUtcNow(), user.Name(), "scenario.delete", name, ""));
        return TypedResults.NoContent();
    }

    private static string NotBuiltIn(string name) => ScenarioLibrary.IsBuiltIn(name)
        ? throw RefusedException.Field("name", "A built-in scenario is fixed. Use another name.", Refusal.Conflict)
        : name;
}
