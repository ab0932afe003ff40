/// The master's side of an iteration: solve, quote prices, take in the offers.
module Dta.Core.DantzigWolfe.Master

open System.Collections.Generic
open System.Threading
open Dta.Core
open Dta.Core.Modeling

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
let prices (problem: Problem) (state: MasterState) : Prices = Rows.centre problem state.Rows

let init (threads: int) (problem: Problem) : MasterState =
    let form = SubProblem.formOf problem
    let quickest = Loading.quickest problem.Scenario
    // Columns follow each pair at its connectors' passes, which holds only where vehicles mix.
    let columns = form.FirstColumns(Loading.metered problem.Scenario [||])

    let bound =
        Certificate.bound threads problem.Scenario (Certificate.noPrices problem.Scenario)

    {
        Iteration = 0
        Columns =
            columns
            |> Array.map (fun column -> { Column = column; Standing = Standing.Basic; Idle = 0 })
        Rows = form.FirstRows columns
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
let private quotes (problem: Problem) (form: IForm) (solved: SolvedMaster) : Quote[] =
    let priced =
        solved.State.Rows
        |> Array.filter (fun row -> row.Latest > 0.0 || row.Centre > 0.0)

    let common =
        {
            Limits = priced |> Array.map _.Limit
            Latest = priced |> Array.map _.Latest
            Centre = priced |> Array.map _.Centre
            Blends = form.Blends
            ToBeat = [||]
        }

    problem.FirstGroup
    |> Array.pairwise
    |> Array.map (fun (first, past) -> { common with ToBeat = solved.GroupDuals[first .. past - 1] })

/// The master's solution becomes the best plan if it costs less. Trips that the repair made for it join the columns.
let private withPlan
    (problem: Problem)
    (form: IForm)
    (stop: CancellationToken)
    (solved: SolvedMaster)
    (state: MasterState)
    : MasterState =
    let inUse =
        Array.zip (solved.State.Columns |> Array.map _.Column) solved.Weights
        |> Array.filter (fun (_, weight) -> weight > Columns.Negligible)

    let columns, weights = Array.unzip (form.Mend(inUse, stop))

    let tried = { state with BestColumns = columns; BestWeights = weights }
    let cost = (plan problem tried).VehicleSteps

    if cost < state.Upper then
        let known = HashSet(Seq.map fst inUse, HashIdentity.Reference)
        let made = columns |> Array.filter (known.Contains >> not) |> Array.map (pooled 2)
        { tried with Upper = cost; Columns = Array.append state.Columns made }
    else
        state

let private absorb
    (threads: int)
    (problem: Problem)
    (form: IForm)
    (stop: CancellationToken)
    (solved: SolvedMaster)
    (offers: Offer[])
    : MasterState =
    let before = solved.State
    let fresh = offers |> Array.collect _.Columns
    let bounded, rows = form.Absorb(threads, solved, offers)
    let planned = withPlan problem form stop solved bounded

    { planned with
        Iteration = before.Iteration + 1
        Columns = Array.append planned.Columns (Array.map (pooled 0) fresh)
        Rows = Array.append planned.Rows rows
        Reach = form.NextReach(solved, planned)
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
    let form = SubProblem.formOf problem

    match RestrictedMaster.solve problem form state stop with
    | None -> { state with Settled = not stop.IsCancellationRequested }
    | Some solved ->
        let offers = ask (quotes problem form solved)

        let next =
            if stop.IsCancellationRequested then
                state
            else
                absorb threads problem form stop solved offers

        if stop.IsCancellationRequested then state else next
