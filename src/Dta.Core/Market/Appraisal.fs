namespace Dta.Core.Market

open Dta.Core
open Dta.Core.Equilibrium

/// An allocation evaluated at full accuracy. It depends on nothing but the round and the allocation, so every method
/// gives the same allocation the same objective.
[<ReferenceEquality>]
type Appraisal =
    {
        Allocation: Allocation
        /// A group for each trip, in their order, then those of the vehicles that are under way at t = 0.
        Traffic: Assignment
        RevenueCents: int64
        Objective: float
        Work: float
    }

module Appraise =
    [<Literal>]
    let private TightestGap = 1e-5

    /// Allocations differ by little, so the gap is taken as far below the usual 0.001 as is cheap.
    let private accurateEnough (state: EquilibriumState) =
        let gap = state.Best.RelativeGap

        (gap <= 2e-4 && state.Work > 3e6)
        || (gap <= 1e-3 && state.Work > 2e8)
        || (gap <= 5e-3 && state.Work > 6e8)

    let equilibrium (context: IRunContext) (scenario: Scenario) (groups: Group[]) : EquilibriumState =
        let algorithm: IAlgorithm<_> = UserEquilibrium(scenario, groups, TightestGap, 1000)
        let mutable state = algorithm.Init context

        while algorithm.Ending state = Ending.Running
              && not (accurateEnough state || context.Interrupted) do
            state <- algorithm.Step(context, state)

        state

    /// By pool: the part of the demand for its released routes that unsold permits cover.
    let private releasedParts (round: Round) (winners: float32[]) (others: float[][]) =
        let setup = round.Setup
        let wanting = Array.zeroCreate<float> setup.PoolCount

        for trip, demand in Array.zip setup.Trips others do
            if trip.QuickestIsPriced then
                for bottleneck in setup.Offers[trip.Offers[0]].Via do
                    for step in 0 .. demand.Length - 1 do
                        wanting[setup.Pool(bottleneck, step)] <- wanting[setup.Pool(bottleneck, step)] + demand[step]

        Allocations.sold round winners
        |> Array.mapi (fun pool sold ->
            let unsold = float round.Capacity[pool] - sold
            if unsold >= wanting[pool] then 1.0 else unsold / wanting[pool])

    /// Winners on their routes, and everyone else as one class. `everyStep` also times the steps without demand.
    let groups (round: Round) (winners: float32[]) (everyStep: bool) : Group[] =
        let setup = round.Setup
        let others = Array.map Array.copy round.Demand

        let assigned =
            setup.Offers
            |> Array.map (fun _ -> Array.zeroCreate<float> setup.Scenario.Steps)

        for slot, count in Array.zip round.Slots winners do
            let demand = others[setup.Offers[slot.Offer].Trip]
            demand[slot.Step] <- max 0.0 (demand[slot.Step] - float count)
            assigned[slot.Offer][slot.Step] <- float count

        let parts = releasedParts round winners others

        let group (index: int) (trip: Trip) =
            let inUse (vehicles: float) = everyStep || vehicles > 0.0
            let first = round.Demand[index] |> Array.tryFindIndex inUse |> Option.defaultValue 0

            let last =
                round.Demand[index] |> Array.tryFindIndexBack inUse |> Option.defaultValue 0

            let demand = others[index][first..last]

            let group =
                Group.create setup.Scenario.Network (Some trip.OpenWays) (first + 1) demand trip.FreeRoutes

            let priced (offer: int) =
                { Route.unused demand.Length Route.Kept setup.Offers[offer].Connectors with
                    Assigned = if Array.exists inUse assigned[offer] then assigned[offer][first..last] else [||]
                }

            let cap (at: int) (vehicles: float) =
                let via = setup.Offers[trip.Offers[0]].Via

                vehicles
                * (via
                   |> Array.fold (fun least bottleneck -> min least parts[setup.Pool(bottleneck, first + at)]) 1.0)

            let group =
                { group with
                    // The search for routes passes over steps without demand, so these must stay for them.
                    Free =
                        if everyStep then
                            group.Free |> Array.map (fun route -> { route with Idle = Route.Kept })
                        else
                            group.Free
                    Priced = Array.map priced trip.Offers
                    Cap = if round.Rules.Release && trip.QuickestIsPriced then Array.mapi cap demand else [||]
                }

            for at in 0 .. group.Cap.Length - 1 do
                group.Priced[0].Rates[ at ] <- group.Cap[at]
                group.Free[0].Rates[ at ] <- demand[at] - group.Cap[at]

            group

        // Vehicles that are under way at t = 0 had no chance to bid, so no road is shut to them.
        Array.append (Array.mapi group setup.Trips) (Group.ofDepartures setup.Scenario [||] (fun row -> row.Start < 0))

    let allocation (context: IRunContext) (round: Round) (allocation: Allocation) : Appraisal =
        let state =
            equilibrium context round.Setup.Scenario (groups round (Allocations.winners round allocation) false)

        let revenue = Allocations.revenue round allocation

        {
            Allocation = allocation
            Traffic = state.Best
            RevenueCents = revenue
            Objective = Round.objective round state.Best.VehicleSteps revenue
            Work = state.Work
        }

    /// The best of some allocations, the first among equals. They are evaluated side by side.
    let best (context: IRunContext) (round: Round) (allocations: Allocation[]) : Appraisal =
        let shared =
            { new IRunContext with
                member _.Threads = max 1 (context.Threads / allocations.Length)
                member _.SecondsLeft = context.SecondsLeft
                member _.Interrupted = context.Interrupted
            }

        allocations
        |> Seq.chunkBySize (8 * context.Threads)
        |> Seq.indexed
        |> Seq.takeWhile (fun (index, _) -> index = 0 || not context.Interrupted)
        |> Seq.collect (fun (_, some) ->
            Workers.init context.Threads some.Length (fun at -> allocation shared round some[at]))
        |> Seq.minBy _.Objective

    /// How far an objective may be off because its equilibrium is not exact. Measured errors of the total travel time
    /// are a few times the relative gap.
    let doubt (round: Round) (appraisal: Appraisal) : float =
        2.0
        * appraisal.Traffic.RelativeGap
        * Round.timeCost round appraisal.Traffic.VehicleSteps

    /// The traffic to expect before any bid is in: every permit goes to the travelers who use that road today.
    let forecast (context: IRunContext) (setup: MarketSetup) : Assignment =
        let round =
            Round.create setup { Release = true; TimeWeight = 1.0; RevenueWeight = 1.0 } [||]

        (equilibrium context setup.Scenario (groups round [||] true)).Best
