using Dta.Core.Equilibrium;

namespace Dta;

/// <summary>How to find the user equilibrium.</summary>
public sealed record EquilibriumOptions : RunOptions
{
    /// <summary>The relative gap at which to stop.</summary>
    public double Gap { get; init; } = 0.001;

    /// <summary>The most projection steps to take.</summary>
    public int MostIterations { get; init; } = 2000;

    /// <summary>
    /// Routes as cell ids from origin to sink. An OD pair that has any chooses among those alone; the other pairs
    /// choose from the whole network.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<string>> Routes { get; init; } = [];

    internal override void Check(FaultList faults)
    {
        base.Check(faults);
        if (Gap is not (>= 0 and < 1))
        {
            faults.Add("--gap", $"It is {Gap}.", "Use a fraction from 0 to below 1, such as 0.001 for 0.1%.");
        }

        if (MostIterations < 1)
        {
            faults.Add("--iterations", $"It is {MostIterations}.", "Use 1 or more.");
        }
    }
}

/// <summary>A route with its traffic.</summary>
/// <param name="Cells">Cell ids, from the origin to the sink.</param>
/// <param name="Departures">The steps at which its OD pair has demand, whether or not any takes this route.</param>
public sealed record RouteTraffic(IReadOnlyList<string> Cells, IReadOnlyList<RouteDeparture> Departures);

/// <summary>The vehicles that take a route at one step.</summary>
/// <param name="Step">The departure step; -1 for vehicles that are under way at step 0.</param>
/// <param name="Vehicles">How many.</param>
/// <param name="ExpectedSeconds">The time that one of them can expect to need.</param>
public readonly record struct RouteDeparture(int Step, double Vehicles, double ExpectedSeconds);

/// <summary>Traffic in which nobody can gain much by taking another route.</summary>
public sealed class EquilibriumResult
{
    private readonly Lazy<IReadOnlyList<RouteTraffic>> routes;

    internal EquilibriumResult(Driver driver, string method, Assignment assignment)
    {
        routes = new(() => RouteTables.Of(driver.Scenario, assignment));
        RelativeGap = assignment.RelativeGap;
        var traffic = driver.Result(method, GroupModule.load(driver.Scenario.Core, assignment.Groups));
        Traffic = traffic.With(
            traffic.Summary with { RelativeGap = RelativeGap },
            ("route_cells.csv", path => RouteTables.WriteCells(Routes, path)),
            ("route_flows.csv", path => RouteTables.WriteFlows(Routes, path)));
    }

    /// <summary>The flows and their totals.</summary>
    public RunResult Traffic { get; }

    /// <summary>
    /// The part of all travel time that would be saved if each vehicle had its quickest route's time.
    /// </summary>
    public double RelativeGap { get; }

    /// <summary>Why the method stopped.</summary>
    public RunStatus StopReason => Traffic.Summary.Status;

    /// <summary>The routes considered in the end, some of which may be unused.</summary>
    public IReadOnlyList<RouteTraffic> Routes => routes.Value;
}

/// <summary>Predicts what travelers do when each picks the route that is quickest for them.</summary>
public static class Equilibrium
{
    /// <summary>
    /// Finds the dynamic user equilibrium, ignoring any market. At a time limit or on cancellation it returns the
    /// traffic of least gap so far.
    /// </summary>
    /// <exception cref="InputException">
    /// An option or a route is at fault, or the problem does not fit in memory.
    /// </exception>
    public static EquilibriumResult Solve(
        Scenario scenario,
        EquilibriumOptions? options = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        options ??= new EquilibriumOptions();
        var driver = new Driver(scenario, options, progress, cancellation);
        var routes = RouteFile.ToConnectors(scenario, options.Routes);
        RequireMemory(scenario, driver.Threads);
        var groups = GroupModule.everyone(scenario.Core, routes);
        var state = driver.Run(new UserEquilibrium(scenario.Core, groups, options.Gap, options.MostIterations));
        return new EquilibriumResult(driver, "equilibrium", state.Best);
    }

    /// <summary>The tables by step and connector, and three states of a few routes for every pair.</summary>
    internal static void RequireMemory(Scenario scenario, int threads)
    {
        var core = scenario.Core;
        var tables = 8.0 * scenario.Steps * scenario.Connectors.Count * (2 + threads);
        var spans = core.Departures.Zip(core.PairOf).GroupBy(row => row.Second, row => row.First)
            .Sum(rows => (double)rows.Max(row => row.End) - rows.Min(row => row.Start));
        var lengths = core.Pairs.Sum(pair => (double)core.Ways[pair.To].Moves[pair.From]);
        MemoryGuard.Require(
            MemoryGuard.PlanBytes(scenario) + tables + (400 * spans) + (300 * lengths),
            scenario.Name,
            "The equilibrium",
            "Use a longer step, a shorter horizon or fewer OD pairs.");
    }
}

public sealed partial record RunSummary
{
    /// <summary>For an equilibrium: the part of all travel time that lies above the quickest routes' times.</summary>
    public double? RelativeGap { get; internal init; }
}
