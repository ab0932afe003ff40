namespace Dta.Core.ShareEquilibrium

open System.Collections.Concurrent
open Dta.Core
open Dta.Core.Fast

/// Policies by bundle, with what their loading came to, in vehicle steps.
[<ReferenceEquality>]
type Judged =
    {
        Policies: Policy[]
        TravelTime: float
        /// What drivers weigh: see Totals.
        Cost: float
        /// What it would be if each could take the cheapest way through this traffic.
        Least: float
    }

    member this.Gap: float =
        if this.Cost > 0.0 then max 0.0 (1.0 - this.Least / this.Cost) else 0.0

[<ReferenceEquality>]
type ShareState =
    {
        /// The policies to load next.
        Next: Policy[]
        /// The least gap so far: it does not fall at every iteration.
        Best: Judged
        Iteration: int
        /// The gap when it last fell by a clear margin, and the iterations since.
        Mark: float
        SinceMark: int
        LargestStride: float
        LastGap: float
    }

/// Dynamic user equilibrium in turn shares by cell, step and destination, with no routes. An iteration loads the shares,
/// works out backwards what the cheapest way on costs under that loading, and moves the shares towards it. A driver
/// who may choose anew at every cell does at least as well as on any fixed route, so the gap never understates.
type ShareEquilibrium(layout: Layout, targetGap: float, mostIterations: int) =
    /// Iterations without progress before the strides are cut.
    static let Patience = int (Tune.v "PAT" 10.0)

    static let IterationsToStall = 80

    let scenario = layout.Scenario
    let loading = ShareLoading(layout, Tune.v "PRES" 1e-3)
    let idle = ConcurrentBag<CostSweep>()

    /// One bundle's next policy, and the least cost of its trips.
    let improve (until: int) (stride: Stride) (index: int) (policy: Policy) =
        let sweep =
            match idle.TryTake() with
            | true, used -> used
            | _ -> CostSweep(layout, false)

        let bundle, next = layout.Bundles[index], Array.copy policy
        let charge = Array.create scenario.Network.ConnectorCount 1.0f
        let mutable least = 0.0
        sweep.Start(bundle, policy, until, loading.Served[until])

        for step in until .. -1 .. 0 do
            if step < until then
                let pass, present = loading.Passes[step], loading.Traffic[index].Present[step]

                for at in loading.Tolled do
                    charge[at] <-
                        1.0f
                        + pass[at] * float32 (MoveCost.tollSteps scenario scenario.Network.To[at] step)

                sweep.Queues.ServeInOrder(step, loading.Served[step], loading.Served[step + 1], sweep.Costs)
                let conditions = { Step = step; Pass = pass; Charge = charge; Present = present }
                next[step] <- sweep.StepBack(conditions, policy[step], stride)

            for appearance in bundle.Appearances[step] do
                least <-
                    least
                    + float (Lanes.total (appearance.Vehicles * sweep.Costs[appearance.Origin]))

        idle.Add sweep
        next, least

    let judge (threads: int) (largest: float) (policies: Policy[]) =
        let stride = Stride.create scenario largest (Tune.v "E" 0.06) 0.3 1.25
        let totals = loading.Run(threads, policies, ignore)

        let next, least =
            Workers.init threads policies.Length (fun index -> improve totals.Until stride index policies[index])
            |> Array.unzip

        next, { Policies = policies; TravelTime = totals.TravelTime; Cost = totals.Cost; Least = Array.sum least }

    interface IAlgorithm<ShareState> with
        member _.Init(context: IRunContext) : ShareState =
            let largest = Tune.v "A" 0.5

            let next, first =
                layout.Bundles
                |> Array.map (fun _ -> Policy.quickest scenario.Steps)
                |> judge context.Threads largest

            {
                Next = next
                Best = first
                Iteration = 0
                Mark = first.Gap
                SinceMark = 0
                LargestStride = largest
                LastGap = first.Gap
            }

        member _.Step(context: IRunContext, state: ShareState) : ShareState =
            let next, last = judge context.Threads state.LargestStride state.Next
            let progressed = last.Gap < 0.97 * state.Mark
            let since = if progressed then 0 else state.SinceMark + 1

            {
                Next = next
                Best = if last.Gap < state.Best.Gap then last else state.Best
                Iteration = state.Iteration + 1
                Mark = if progressed then last.Gap else state.Mark
                SinceMark = since
                LargestStride =
                    state.LargestStride
                    * (if since > 0 && since % Patience = 0 then Tune.v "CUT" 0.7 else 1.0)
                LastGap = last.Gap
            }

        member _.Read(state: ShareState) : Reading =
            {
                Iteration = state.Iteration
                Plan = state.Best.TravelTime
                Bound = nan
                Gap = state.Best.Gap
                Details = [||]
            }

        member _.Ending(state: ShareState) : Ending =
            if state.Best.Gap <= targetGap then Ending.GapReached
            elif state.Iteration >= mostIterations then Ending.IterationLimit
            elif state.SinceMark >= IterationsToStall then Ending.Stalled
            else Ending.Running
