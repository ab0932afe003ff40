using Dta.Core.DantzigWolfe;
using Dta.Core.Lp;

namespace Dta;

/// <summary>A column of the restricted master: an extreme point of one OD pair's sub-problem.</summary>
/// <param name="Origin">The cell that its vehicles start from.</param>
/// <param name="Destination">Their sink.</param>
/// <param name="DepartureStep">
/// When its one vehicle departs; -1 for the initial state. Null in the published form, where it holds the whole pair.
/// </param>
/// <param name="TravelTimeHours">Its coefficient in the objective.</param>
/// <param name="IsBasic">Whether it is in the master's basis.</param>
/// <param name="Flows">Its moves, in order of step.</param>
public sealed record MasterColumn(
    string Origin, string Destination, int? DepartureStep, double TravelTimeHours, bool IsBasic,
    IReadOnlyList<Flow> Flows);

/// <summary>
/// Dantzig-Wolfe decomposition, one iteration at a time. It is immutable: <see cref="Next"/> returns the following
/// iteration, so any earlier one can be kept and stepped again.
/// </summary>
public sealed class DantzigWolfeRun
{
    private readonly Trail<MasterState> trail;
    private readonly Scenario scenario;

    private DantzigWolfeRun(Trail<MasterState> trail) => (this.trail, scenario) = (trail, trail.Scenario);

    /// <summary>This iteration's bounds and gap. Its details are the master's objective, size and pivots.</summary>
    public RunProgress Progress => History[^1];

    /// <summary>Every iteration up to this one.</summary>
    public IReadOnlyList<RunProgress> History => trail.History;

    /// <summary>Whether a solve would end here. <see cref="Next"/> goes on regardless.</summary>
    public bool IsFinished => trail.IsFinished;

    /// <summary>
    /// Iteration 0: the first columns, from the loading of the quickest routes. The method in
    /// <paramref name="options"/> is ignored, and its time limit holds for each iteration.
    /// </summary>
    /// <exception cref="InputException">An option is at fault, or the problem does not fit in memory.</exception>
    public static DantzigWolfeRun Start(Scenario scenario, SolveOptions? options = null)
    {
        options = (options ?? new()) with { Method = SolveMethod.DantzigWolfe };
        return new(Trail<MasterState>.Start(scenario, options, driver => DantzigWolfeMethod.Prepare(driver, options)));
    }

    /// <summary>Solves the master and then the sub-problems. An iteration that is cut short changes nothing.</summary>
    public DantzigWolfeRun Next(CancellationToken cancellation = default) => new(trail.Next(cancellation));

    /// <summary>The columns that the next master will have.</summary>
    public IEnumerable<MasterColumn> Columns() => trail.State.Columns.Select(Describe);

    /// <summary>The non-zero dual prices of the last master. The result has those of the best bound instead.</summary>
    public IEnumerable<Price> MasterPrices() =>
        from row in trail.State.Rows
        where row.Latest > 0
        orderby row.Limit
        let cell = scenario.Cells[Limit.cell(scenario.Core.Network, row.Limit)]
        select new Price(
            Limit.step(scenario.Core.Network, row.Limit), cell.Id, (CellLimit)Limit.kind(row.Limit), row.Latest);

    /// <summary>The best plan and bound so far.</summary>
    public RunResult Result() => trail.Result();

    private MasterColumn Describe(PooledColumn pooled)
    {
        var (column, problem) = (pooled.Column, ((Decomposition)trail.Method.Algorithm).Problem);
        var pair = scenario.Core.Pairs[column.Pair];
        var destination = scenario.DestinationId(pair.To);
        Flow ToFlow(int move, int index)
        {
            var (step, connector) = Math.DivRem(move, scenario.Connectors.Count);
            var (from, to) = scenario.Connectors[connector];
            return new(step, from, to, destination, problem.Published ? column.Vehicles[index] : 1);
        }

        return new(
            scenario.Cells[pair.From].Id,
            destination,
            problem.Published ? null : problem.Cohorts[column.Pair][column.Group].Step - 1,
            scenario.Hours(column.Cost),
            pooled.Standing == Core.Modeling.Standing.Basic,
            [.. column.Moves.Select(ToFlow)]);
    }
}
