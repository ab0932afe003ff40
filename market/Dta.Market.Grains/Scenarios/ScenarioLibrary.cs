namespace Dta.Market.Grains;

/// <summary>
/// The scenarios of one node. Messages name a scenario by the hash of its stored file, its "document", so each node
/// reads and checks it once.
/// </summary>
internal sealed class ScenarioLibrary : IDisposable
{
    private const int MostKept = 32;

    private readonly ScenarioStore store;
    private readonly AsyncCache<Scenario> builtIns;
    private readonly AsyncCache<Scenario> documents;
    private readonly AsyncCache<PermitMarket> timedMarkets;
    private readonly AsyncCache<string> maps;
    private readonly AsyncCache<Round> openings;

    public ScenarioLibrary(ScenarioStore store, RoundStore rounds)
    {
        this.store = store;
        builtIns = new(Scenario.BuiltInNames.Count, name => Task.FromResult(Scenario.BuiltIn(name)));
        documents = new(MostKept, async hash => Scenario.Parse(await ReadAsync(hash), "scenario"));
        maps = new(MostKept, async hash => MarketMap.Of(await LoadAsync(hash)));
        openings = new(10_000, rounds.GetAsync);
        timedMarkets = new(MostKept, async hash =>
        {
            var market = await MarketAsync(hash);
            _ = market.Offers;
            return market;
        });
    }

    public static bool IsBuiltIn(string name) => Scenario.BuiltInNames.Contains(name);

    public static ScenarioEntry Describe(string name, Scenario scenario) => new(
        name, IsBuiltIn(name), scenario.Cells.Count, scenario.Trips, scenario.Steps, scenario.StepSeconds,
        scenario.Market is not null);

    public async Task<List<ScenarioEntry>> ListAsync()
    {
        List<ScenarioEntry> entries = [];
        foreach (var name in Scenario.BuiltInNames)
        {
            entries.Add(Describe(name, await builtIns.GetAsync(name)));
        }

        return [.. entries, .. await store.ListAsync()];
    }

    /// <summary>A built-in or uploaded scenario. A name is never taken for a path.</summary>
    public async Task<Scenario?> FindAsync(string name) =>
        IsBuiltIn(name) ? await builtIns.GetAsync(name)
        : await store.FindHashAsync(name) is { } hash ? await LoadAsync(hash)
        : null;

    /// <summary>The scenario that a request's <c>scenario</c> field names.</summary>
    public async Task<Scenario> RequireAsync(string? name) =>
        await FindAsync(name ?? "") ?? throw RefusedException.Field(
            "scenario", "There is no such scenario. Name a built-in or an uploaded one.");

    /// <summary>Stores the scenario as a document, and returns its hash.</summary>
    public Task<string> StoreAsync(Scenario scenario) => store.AddDocumentAsync(scenario.ToJson());

    public async Task<string> ReadAsync(string document) =>
        await store.FindDocumentAsync(document) ?? throw RefusedException.NotFound("scenario");

    public Task<Scenario> LoadAsync(string document) => documents.GetAsync(document);

    public Task<string> MapAsync(string document) => maps.GetAsync(document);

    public async Task<PermitMarket> MarketAsync(string document) =>
        PermitMarket.ForClearing(await LoadAsync(document));

    /// <summary>The market once its offers are timed, which takes an equilibrium that callers share.</summary>
    public Task<PermitMarket> TimedMarketAsync(string document) => timedMarkets.GetAsync(document);

    /// <summary>A round as it once was. Its document never changes, nor do its settings while it is open.</summary>
    public Task<Round> OpeningAsync(string roundId) => openings.GetAsync(roundId);

    public async Task<string> DocumentOfRoundAsync(string roundId) => (await OpeningAsync(roundId)).Document;

    public void Dispose()
    {
        builtIns.Dispose();
        documents.Dispose();
        timedMarkets.Dispose();
        maps.Dispose();
        openings.Dispose();
    }
}
