namespace Dta.Core.ShareEquilibrium

open System.Collections.Concurrent
open Dta.Core

/// Dynamic user equilibrium in turn shares by cell, step and destination, with no routes. An iteration loads the shares,
/// works out backwards what the cheapest way on costs under that loading, and moves the shares towards it. A driver
/// who may choose anew at every cell does at least as well as on any fixed route, so the gap never understates.
type ShareEquilibrium(layout: Layout, targetGap: float, mostIterations: int) =
    /// The gap must fall to this part of its mark to count as progress.
    [<Literal>]
    static let Progress = 0.97

    /// Iterations without progress before all strides are cut, and the factor on them.
    [<Literal>]
    static let Patience = 10

    [<Literal>]
    static let Cut = 0.7

    [<Literal>]
    static let IterationsToStall = 80

    let scenario = layout.Scenario
    let fullStride = Stride.forOwnCosts scenario
    let loading = ShareLoading(layout, Layout.Noticeable)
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
                    + float (Octet.total (appearance.Vehicles * sweep.Costs[appearance.Origin]))

        idle.Add sweep
        next, least

    let judge (threads: int) (boldness: float) (policies: Policy[]) =
        let stride = Stride.scaled boldness fullStride
        let totals = loading.Run(threads, policies, ignore)

        let next, least =
            Workers.init threads policies.Length (fun index -> improve totals.Until stride index policies[index])
            |> Array.unzip

        next, { Policies = policies; TravelTime = totals.TravelTime; Cost = totals.Cost; Least = Array.sum least }

    /// With tolls, these are not the quickest routes.
    let cheapestAtFreeFlow (threads: int) =
        let quickest = layout.Bundles |> Array.map (fun _ -> Policy.quickest scenario.Steps)

        if loading.Tolled.Length = 0 then
            quickest
        else
            let until = loading.RunEmpty(threads, quickest).Until
            Workers.init threads quickest.Length (fun index -> improve until fullStride index quickest[index] |> fst)

    interface IAlgorithm<ShareState> with
        member _.Init(context: IRunContext) : ShareState =
            let next, first = judge context.Threads 1.0 (cheapestAtFreeFlow context.Threads)
            { Next = next; Best = first; Iteration = 0; Mark = first.Gap; SinceMark = 0; Boldness = 1.0 }

        member _.Step(context: IRunContext, state: ShareState) : ShareState =
            let next, last = judge context.Threads state.Boldness state.Next
            let progressed = last.Gap < Progress * state.Mark
            let since = if progressed then 0 else state.SinceMark + 1

            {
                Next = next
                Best = if last.Gap < state.Best.Gap then last else state.Best
                Iteration = state.Iteration + 1
                Mark = if progressed then last.Gap else state.Mark
                SinceMark = since
                Boldness = state.Boldness * (if since > 0 && since % Patience = 0 then Cut else 1.0)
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

    interface IResumable<ShareState> with
        member _.Save(state: ShareState) : byte[] = ShareState.save state
        member _.Restore(_: IRunContext, saved: byte[]) : ShareState = ShareState.restore layout saved
