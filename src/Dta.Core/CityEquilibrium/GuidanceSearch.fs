namespace Dta.Core.ShareEquilibrium

open System
open Dta.Core

[<ReferenceEquality>]
type GuidanceState =
    {
        /// The policies to load next.
        Next: Policy[]
        Best: Policy[]
        /// What the best come to.
        Totals: Totals
        Iteration: int
        /// The cost when it last fell by a clear margin, and the iterations since.
        Mark: float
        SinceMark: int
        Halvings: int
    }

/// Lowers total travel time by turn shares alone, under the loading rule itself. It moves shares as the equilibrium
/// does, but by marginal costs, which the backward pass gives as the adjoint of the loading. The problem is not convex,
/// so the result is the best that was met on the way from `start`. `bound` is in vehicle steps.
type GuidanceSearch(layout: Layout, start: Policy[], bound: float, targetGap: float) =
    /// The part of the distance to the bound that counts as progress.
    [<Literal>]
    static let Progress = 0.01

    /// Iterations without progress before it goes back to its best and halves the strides.
    [<Literal>]
    static let Patience = 12

    [<Literal>]
    static let MostHalvings = 5

    let scenario = layout.Scenario
    let network = scenario.Network
    let loading = ShareLoading(layout, Layout.Noticeable)

    let sweeps = layout.Bundles |> Array.map (fun _ -> CostSweep(layout, true))
    let fullStride = Stride.forMarginalCosts scenario

    /// Fewer on a large network, by its size and not by the clock, so that every machine gives the same result.
    let mostIterations =
        let work =
            float scenario.Steps
            * float network.ConnectorCount
            * float (layout.Bundles.Length + 20)

        int (Math.Clamp(3e9 / work, 30.0, 300.0))

    let externalities = Externalities network
    let wants = Array.create<float[]> scenario.Steps [||]
    /// By step, then bundle: the vehicles of which only a part passed.
    let held = Array.create<Held[][]> scenario.Steps [||]

    let observe (step: int) =
        wants[step] <- Array.copy loading.Want

        held[step] <-
            loading.Traffic
            |> Array.map (fun bundle -> bundle.Held(loading.Passes[step], loading.Served[step]))

    /// By connector: what the total would change by if all who want it passed, per part.
    let gains (step: int) (gain: float[]) =
        Array.Clear gain

        for index in 0 .. sweeps.Length - 1 do
            let costs = sweeps[index].Costs

            for group in held[step][index] do
                let connector = group.Connector

                let staying =
                    if group.Queue < 0 then
                        costs[network.From[connector]]
                    else
                        sweeps[index].Queues.Waiting[group.Queue]

                let change = group.Vehicles * (costs[network.To[connector]] - staying)
                gain[connector] <- gain[connector] + float (Octet.total change)

    let judge (threads: int) (halvings: int) (policies: Policy[]) =
        let stride = Stride.scaled (pown 0.5 halvings) fullStride
        let totals = loading.Run(threads, policies, observe)
        let next = Array.map Array.copy policies
        let gain = Array.zeroCreate network.ConnectorCount
        let charge = Array.zeroCreate network.ConnectorCount

        for index in 0 .. sweeps.Length - 1 do
            sweeps[index].Start(layout.Bundles[index], policies[index], totals.Until, loading.Served[totals.Until])

        for step in totals.Until - 1 .. -1 .. 0 do
            let pass = loading.Passes[step]
            gains step gain
            externalities.Charge(step, wants[step], gain, charge)

            Workers.iter (Layout.threadsInStep threads layout) sweeps.Length (fun index ->
                let sweep, present = sweeps[index], loading.Traffic[index].Present[step]
                sweep.Queues.ServeMixed(step, pass, charge, sweep.Costs)
                let conditions = { Step = step; Pass = pass; Charge = charge; Present = present }
                next[index][step] <- sweep.StepBack(conditions, policies[index][step], stride))

        next, totals

    interface IAlgorithm<GuidanceState> with
        member _.Init(context: IRunContext) : GuidanceState =
            let next, totals = judge context.Threads 0 start

            {
                Next = next
                Best = start
                Totals = totals
                Iteration = 0
                Mark = totals.Time
                SinceMark = 0
                Halvings = 0
            }

        member _.Step(context: IRunContext, state: GuidanceState) : GuidanceState =
            let next, totals = judge context.Threads state.Halvings state.Next
            let progressed = totals.Time < state.Mark - Progress * (state.Mark - bound)
            let improved = totals.Time < state.Totals.Time
            let best = if improved then state.Next else state.Best
            let stuck = not progressed && state.SinceMark + 1 >= Patience

            {
                Next = if stuck then best else next
                Best = best
                Totals = if improved then totals else state.Totals
                Iteration = state.Iteration + 1
                Mark = if progressed then totals.Time else state.Mark
                SinceMark = if progressed || stuck then 0 else state.SinceMark + 1
                Halvings = state.Halvings + (if stuck then 1 else 0)
            }

        member _.Read(state: GuidanceState) : Reading =
            let time = state.Totals.TravelTime

            {
                Iteration = state.Iteration
                Plan = time
                Bound = bound
                Gap = Certificate.gap time bound
                Details = [||]
            }

        member _.Ending(state: GuidanceState) : Ending =
            if Certificate.gap state.Totals.TravelTime bound <= targetGap then Ending.GapReached
            elif state.Halvings >= MostHalvings || state.Iteration >= mostIterations then Ending.Done
            else Ending.Running

/// Searches from several starts side by side, since each may end in another valley.
type GuidanceSearches(layout: Layout, starts: Policy[][], bound: float, targetGap: float) =
    let searches =
        starts
        |> Array.map (fun start -> GuidanceSearch(layout, start, bound, targetGap) :> IAlgorithm<GuidanceState>)

    let each (context: IRunContext) (work: IRunContext -> int -> GuidanceState) =
        let part = RunContext.unlimited (max 1 (context.Threads / searches.Length))
        Workers.init context.Threads searches.Length (work part)

    static member Best(states: GuidanceState[]) : GuidanceState = states |> Array.minBy _.Totals.Time

    interface IAlgorithm<GuidanceState[]> with
        member _.Init(context: IRunContext) : GuidanceState[] =
            each context (fun part index -> searches[index].Init part)

        member _.Step(context: IRunContext, states: GuidanceState[]) : GuidanceState[] =
            each context (fun part index ->
                let search, state = searches[index], states[index]
                if search.Ending state = Ending.Running then search.Step(part, state) else state)

        member _.Read(states: GuidanceState[]) : Reading =
            { searches[0].Read(GuidanceSearches.Best states) with
                Iteration = states |> Array.map _.Iteration |> Array.max
            }

        member _.Ending(states: GuidanceState[]) : Ending =
            let endings = states |> Array.map searches[0].Ending

            if Array.contains Ending.GapReached endings then Ending.GapReached
            elif Array.contains Ending.Running endings then Ending.Running
            else Ending.Done
