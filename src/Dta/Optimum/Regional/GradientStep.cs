using Dta.Core.Gradient;
using Dta.Core.Regions;

namespace Dta;

/// <summary>One region in a round of the gradient method.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Neighbours">The regions that it hears from.</param>
/// <param name="Disagreement">
/// The difference between its boundary flows and its neighbours' as the round began, summed over steps and
/// destinations, in units of the larger cell's storage.
/// </param>
/// <param name="Movement">How far the round moved all of its flows, in the same units.</param>
public sealed record RegionStatus(string Name, IReadOnlyList<string> Neighbours, double Disagreement, double Movement);

/// <summary>The two copies of a flow from one region to another.</summary>
/// <param name="Step">The time step.</param>
/// <param name="From">The id of the cell that it leaves.</param>
/// <param name="To">The id of the cell that it enters.</param>
/// <param name="Destination">A sink's id.</param>
/// <param name="Sent">The vehicles that the upstream region plans to send.</param>
/// <param name="Received">The vehicles that the downstream region plans to receive.</param>
public readonly record struct BoundaryFlow(
    int Step, string From, string To, string Destination, double Sent, double Received);

/// <summary>
/// The distributed gradient method between two rounds. It is immutable, so any number of rounds can be kept and
/// compared.
/// </summary>
public sealed class GradientStep
{
    private readonly GradientRun run;
    private readonly Trail<GradientState> trail;

    private GradientStep(GradientRun run, Trail<GradientState> trail) => (this.run, this.trail) = (run, trail);

    /// <summary>Rounds done, and the best plan and bound, which are brought up to date every 16 rounds.</summary>
    public RunProgress Progress => trail.History[^1];

    /// <summary>Whether the method's own rule has ended it.</summary>
    public bool IsFinished => trail.IsFinished;

    /// <summary>The regions.</summary>
    public IReadOnlyList<RegionStatus> Regions =>
    [
        .. trail.State.Reports.Select((report, region) => new RegionStatus(
            run.Map.Names[region],
            [.. run.Agents.Neighbours(region).Select(other => run.Map.Names[other])],
            report.Disagreement,
            report.Movement)),
    ];

    /// <summary>The state before the first round. The options' method and time limit are not used.</summary>
    /// <exception cref="InputException">An option is at fault, or the problem does not fit in memory.</exception>
    public static GradientStep Start(Scenario scenario, SolveOptions? options = null)
    {
        options = (options ?? new SolveOptions()) with { Method = SolveMethod.Gradient, TimeLimit = null };
        var run = new GradientRun(scenario, options);
        return new(run, Trail<GradientState>.Start(scenario, options, run.Prepare));
    }

    /// <summary>The state after one more exchange between neighbours; this one if it is finished.</summary>
    public GradientStep Next() => IsFinished ? this : new(run, trail.Next());

    /// <summary>What neighbours tell each other next, wherever either copy is not zero.</summary>
    public IEnumerable<BoundaryFlow> BoundaryFlows()
    {
        var (team, scenario, layout) = ((ThreadTeam)trail.State.Team, trail.Scenario, run.Layout);
        return
            from region in Enumerable.Range(0, layout.Regions.Length)
            let inbox = team.Inbox(region)
            from border in layout.Regions[region].Borders.Index()
            from export in border.Item.Exports.Index()
            let connector = scenario.Connectors[layout.Streams.Connector[export.Item]]
            let destination = scenario.DestinationId(layout.Streams.Destination[layout.Tail[export.Item]])
            from step in Enumerable.Range(0, scenario.Steps)
            let sent = team.Turns[region].Outbox[border.Index][(export.Index * scenario.Steps) + step]
            let received = inbox[border.Index][((border.Item.Imports.Length + export.Index) * scenario.Steps) + step]
            where sent > 0 || received > 0
            select new BoundaryFlow(step, connector.From, connector.To, destination, sent, received);
    }

    /// <summary>The best feasible plan up to and including this round.</summary>
    public RunResult Result() =>
        trail.Result(driver => ((GradientMethod)trail.Method.Algorithm).Look(driver.Threads, trail.State));
}
