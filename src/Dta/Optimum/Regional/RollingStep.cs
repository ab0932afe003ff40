using Dta.Core.Regions;
using Dta.Core.Rolling;

namespace Dta;

/// <summary>
/// The rolling horizon method between two time steps. It is immutable, so any number of steps can be kept and compared.
/// To control traffic that you observe yourself, use <see cref="LiveController"/>.
/// </summary>
public sealed class RollingStep
{
    private readonly RollingRun run;
    private readonly Trail<RollingState> trail;

    private RollingStep(RollingRun run, Trail<RollingState> trail) => (this.run, this.trail) = (run, trail);

    /// <summary>The time step to be decided next.</summary>
    public int Step => trail.State.Step;

    /// <summary>Whether the horizon is reached, or everyone has arrived.</summary>
    public bool IsFinished => trail.IsFinished;

    /// <summary>The simulated vehicles at <see cref="Step"/>.</summary>
    public IReadOnlyList<ObservedVehicles> Vehicles =>
    [
        .. from slot in trail.State.Vehicles.Index()
           where slot.Item > 0
           let streams = run.Layout.Streams
           select new ObservedVehicles(
               trail.Scenario.Cells[streams.Cell[slot.Index]].Id, trail.Scenario.DestinationId(
                   streams.Destination[slot.Index]), slot.Item),
    ];

    /// <summary>The turn shares that were applied in the step before <see cref="Step"/>.</summary>
    public IReadOnlyList<TurnShare> Shares =>
        Step == 0 ? [] : TurnShares.Of(trail.Scenario, run.Layout, Step - 1, trail.State.Intent.Shares[0]);

    /// <summary>The state at step 0. The options' method and time limit are not used.</summary>
    /// <exception cref="InputException">An option is at fault, or the problem does not fit in memory.</exception>
    public static RollingStep Start(Scenario scenario, SolveOptions? options = null)
    {
        options = (options ?? new SolveOptions()) with { Method = SolveMethod.Rolling, TimeLimit = null };
        var run = new RollingRun(scenario, options);
        return new(run, Trail<RollingState>.Start(scenario, options, run.Prepare));
    }

    /// <summary>The state after deciding and simulating one more time step; this one if it is finished.</summary>
    public RollingStep Next() => IsFinished ? this : new(run, trail.Next());

    /// <summary>
    /// The shares so far, then those intended, then the quickest ways, loaded over the whole horizon.
    /// </summary>
    public RunResult Result() => trail.Result();
}

internal static class TurnShares
{
    /// <summary>The non-zero shares at every cell with several connectors, from shares by arc.</summary>
    public static TurnShare[] Of(
        Scenario scenario, RegionLayout layout, int step, float[] shares, Func<int, bool>? destinations = null)
    {
        var (streams, core) = (layout.Streams, layout.Scenario);
        bool Listed(int slot) =>
            core.Network.Leaving[streams.Cell[slot]].Length > 1
                && destinations?.Invoke(streams.Destination[slot]) != false;
        return
        [
            .. from move in RegionLayoutModule.moves(layout, Listed, shares)
               let connector = scenario.Connectors[move.Connector]
               select new TurnShare(
                   step, connector.From, scenario.Cells[core.Sinks[move.Destination]].Id, connector.To, move.Value),
        ];
    }
}
