using System.Text.Json.Nodes;
using Dta.Core.City;
using Dta.Core.DantzigWolfe;

namespace Dta.Market.Grains;

/// <summary>A job's scenario and options, and the agents that follow from them.</summary>
internal sealed class PreparedSolve(Scenario scenario, SolveOrder order)
{
    private readonly Lazy<Problem> problem =
        new(() => ProblemModule.create(order.Options.PublishedForm, scenario.Core));
    private readonly Lazy<RegionalRun> regional = new(() => RegionalRun.For(scenario, order.Options));
    private readonly Lazy<CityProblem> city = new(() => CityProblemModule.create(1, scenario.Core));

    public Scenario Scenario => scenario;

    public SolveOrder Order => order;

    public Problem Problem => problem.Value;

    public RegionalRun Regional => regional.Value;

    public CityProblem City => city.Value;
}

/// <summary>
/// A node reads a job's scenario from the database once, and all its grains share what is made of it.
/// </summary>
internal sealed class PreparedSolves(ScenarioLibrary scenarios) : IDisposable
{
    private readonly AsyncCache<PreparedSolve> cache = new(64, async key =>
    {
        var parts = key.Split('\n', 2);
        return new(await scenarios.LoadAsync(parts[0]), ReadOrder(parts[1]));
    });

    public static SolveOrder ReadOrder(string request) => SolveOrder.Read(JsonNode.Parse(request)!.AsObject());

    public Task<PreparedSolve> GetAsync(SolveSpec spec) => cache.GetAsync(Key(spec));

    public void Forget(SolveSpec spec) => cache.Forget(Key(spec));

    public void Dispose() => cache.Dispose();

    private static string Key(SolveSpec spec) => $"{spec.Document}\n{spec.Request}";
}
