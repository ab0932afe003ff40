/// The master's side of an iteration: solve, quote prices, take in the offers.
module Dta.Core.DantzigWolfe.Master

open System.Collections.Generic
open System.Threading
open Dta.Core
open Dta.Core.Lp
open Dta.Core.Modeling

/// The master's own prices, and smoothed ones nearer the centre.
let private blends (problem: Problem) : float[] =
    if problem.Published then [| 0.0 |] else [| 0.0; 0.5; 0.8 |]

let private pooled (idle: int) (column: Column) : PooledColumn =
    { Column = column; Standing = Standing.AtLeast; Idle = idle }

/// The best plan so far.
let plan (problem: Problem) (state: MasterState) : Plan =
    if state.BestColumns.Length = 0 then
        Loading.quickest problem.Scenario
    else
        let held =
            Loading.ofFlows problem.Scenario (Columns.flows problem state.BestColumns state.BestWeights)

        let free = Loading.routingOnly held
        if free.VehicleSteps < held.VehicleSteps then free else held

/// The prices that prove the lower bound.
let prices (problem: Problem) (state: MasterState) : Prices =
    Limit.toPrices problem.Scenario (state.Rows |> Array.map _.Limit) (state.Rows |> Array.map _.Centre)

let init (threads: int) (problem: Problem) : MasterState =
    let quickest = Loading.quickest problem.Scenario
    // Columns follow each pair at its connectors' passes, which holds only where vehicles mix.
    let columns = Columns.first problem (Loading.metered problem.Scenario [||])

    let bound =
        Certificate.bound threads problem.Scenario (Certificate.noPrices problem.Scenario)

    {
        Iteration = 0
        Columns =
            columns
            |> Array.map (fun column -> { Column = column; Standing = Standing.Basic; Idle = 0 })
        Rows = if problem.Published then Rows.touched problem [||] columns else [||]
        Groups = Array.create problem.GroupCount Standing.AtLeast
        Reach = 2.0
        BestColumns = [||]
        BestWeights = [||]
        Upper = quickest.VehicleSteps
        Lower = bound
        Objective = quickest.VehicleSteps
        LatestBound = bound
        Pivots = 0
        Settled = false
    }

/// By OD pair.
let private quotes (problem: Problem) (solved: RestrictedMaster.Solved) : Quote[] =
    let priced =
        solved.State.Rows
        |> Array.filter (fun row -> row.Latest > 0.0 || row.Centre > 0.0)

    let common =
        {
            Limits = priced |> Array.map _.Limit
            Latest = priced |> Array.map _.Latest
            Centre = priced |> Array.map _.Centre
            Blends = blends problem
            ToBeat = [||]
        }

    problem.FirstGroup
    |> Array.pairwise
    |> Array.map (fun (first, past) -> { common with ToBeat = solved.GroupDuals[first .. past - 1] })

/// The master's solution becomes the best plan if it costs less. Trips that the repair made for it join the columns.
let private withPlan
    (problem: Problem)
    (stop: CancellationToken)
    (solved: RestrictedMaster.Solved)
    (state: MasterState)
    : MasterState =
    let inUse =
        Array.zip (solved.State.Columns |> Array.map _.Column) solved.Weights
        |> Array.filter (fun (_, weight) -> weight > 1e-10)

    let columns, weights =
        Array.unzip (if problem.Published then inUse else Repair.trips problem stop inUse)

    let tried = { state with BestColumns = columns; BestWeights = weights }
    let cost = (plan problem tried).VehicleSteps

    if cost < state.Upper then
        let known = HashSet(Seq.map fst inUse, HashIdentity.Reference)
        let made = columns |> Array.filter (known.Contains >> not) |> Array.map (pooled 2)
        { tried with Upper = cost; Columns = Array.append state.Columns made }
    else
        state

/// Moves the centre to the blend of prices that proves the most, if that beats the best bound.
let private withBestBlend (problem: Problem) (offers: Offer[]) (state: MasterState) : MasterState =
    let price (blend: float) (row: MasterRow) =
        blend * row.Centre + (1.0 - blend) * row.Latest

    let bounds =
        blends problem
        |> Array.mapi (fun index blend ->
            let credit (row: MasterRow) =
                price blend row * Limit.capacity problem.Scenario.Network row.Limit

            blend,
            (offers |> Array.sumBy (fun offer -> offer.Costs[index]))
            - Array.sumBy credit state.Rows)

    let blend, bound = Array.maxBy snd bounds
    let noted = { state with LatestBound = snd bounds[0] }

    if bound > state.Lower then
        { noted with
            Lower = bound
            Rows = state.Rows |> Array.map (fun row -> { row with Centre = price blend row })
        }
    else
        noted

/// The published bound rests on the sub-problems' own capacity rows, which a certificate knows nothing of. Adding
/// their prices to the master's gives one that does as well at the optimum, where only one pair can fill a limit.
let private withOwnPrices (threads: int) (problem: Problem) (offers: Offer[]) (state: MasterState) : MasterState =
    let own = Dictionary<int, float>()

    for offer in offers do
        Array.iter2
            (fun limit price -> own[limit] <- max price (own.GetValueOrDefault limit))
            offer.OwnLimits
            offer.OwnPrices

    let known = HashSet(state.Rows |> Seq.map _.Limit)

    let rows =
        Array.append
            state.Rows
            [|
                for limit in Seq.sort own.Keys do
                    if not (known.Contains limit) then
                        Rows.create limit
            |]

    let noted =
        { state with LatestBound = (withBestBlend problem offers state).LatestBound }

    let tryWith (best: MasterState) (share: float) =
        let centre (row: MasterRow) =
            { row with Centre = row.Latest + share * own.GetValueOrDefault row.Limit }

        let tried = { best with Rows = Array.map centre rows }
        let bound = Certificate.bound threads problem.Scenario (prices problem tried)
        if bound > best.Lower then { tried with Lower = bound } else best

    List.fold tryWith noted [ 0.0; 1.0 ]

/// Drops what has long been of no use. Patience grows with the iterations, so that nothing cycles for ever.
let private withoutIdle (state: MasterState) : MasterState =
    let patience = 3 + state.Iteration / 10
    let rowPatience = 5 + state.Iteration / 10

    { state with
        Columns = state.Columns |> Array.filter (fun pooled -> pooled.Idle <= patience)
        Rows =
            state.Rows
            |> Array.filter (fun row -> row.Unpriced <= rowPatience || row.Centre > 0.0)
    }

/// A trust region for the prices. It widens when the bound gains much of what the master promised, or when the plan
/// lags because overflow is too cheap. It narrows when the prices prove nothing new.
let private nextReach (solved: RestrictedMaster.Solved) (after: MasterState) : float =
    let before = solved.State
    let promised, gained = before.Objective - before.Lower, after.Lower - before.Lower

    let planLags =
        after.Upper - before.Objective > 6.0 * (before.Objective - after.Lower)

    if solved.Confined && (gained >= 0.15 * promised || planLags) then before.Reach * 1.5
    elif gained < 0.01 * promised && not planLags then max 0.05 (before.Reach * 0.7)
    else before.Reach

let private absorb
    (threads: int)
    (problem: Problem)
    (stop: CancellationToken)
    (solved: RestrictedMaster.Solved)
    (offers: Offer[])
    : MasterState =
    let before = solved.State
    let fresh = offers |> Array.collect _.Columns

    let bounded, rows =
        if problem.Published then
            let bounded = withOwnPrices threads problem offers before
            bounded, Rows.touched problem bounded.Rows fresh
        else
            // Rows away from junctions wait until the master has little more to gain without them.
            let promised = (before.Objective - before.Lower) / (before.Upper - before.Lower)

            let rows =
                Rows.overrun problem (promised < 0.15 || fresh.Length = 0) before solved.Weights

            withBestBlend problem offers before |> withoutIdle, rows

    let planned = withPlan problem stop solved bounded

    { planned with
        Iteration = before.Iteration + 1
        Columns = Array.append planned.Columns (Array.map (pooled 0) fresh)
        Rows = Array.append planned.Rows rows
        Reach = nextReach solved planned
        Settled = fresh.Length = 0 && rows.Length = 0 && not solved.Confined
    }

/// One iteration. `ask` takes the quotes by OD pair to the sub-problems, wherever they run, and returns their offers.
/// A stopped iteration leaves the state as it was.
let step
    (threads: int)
    (problem: Problem)
    (ask: Quote[] -> Offer[])
    (stop: CancellationToken)
    (state: MasterState)
    : MasterState =
    match RestrictedMaster.solve problem state stop with
    | None -> { state with Settled = not stop.IsCancellationRequested }
    | Some solved ->
        let offers = ask (quotes problem solved)

        let next =
            if stop.IsCancellationRequested then state else absorb threads problem stop solved offers

        if stop.IsCancellationRequested then state else next
