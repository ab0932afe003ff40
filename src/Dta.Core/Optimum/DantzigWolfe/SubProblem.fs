/// The agent of one OD pair. It keeps nothing between iterations: its offer follows from the quote alone.
module Dta.Core.DantzigWolfe.SubProblem

open System
open System.Buffers
open System.Threading
open Dta.Core
open Dta.Core.Lp
open Dta.Core.Modeling

/// A column must undercut the master by this many steps, which is more than the master's own rounding.
[<Literal>]
let private Worthwhile = 1e-6

/// Lends zeroed price tables, so that an iteration over hundreds of pairs does not allocate hundreds of them.
let private withTables (scenario: Scenario) (work: Prices -> 'Result) : 'Result =
    let size = scenario.Steps * scenario.Network.CellCount
    let tables = Array.init 3 (fun _ -> ArrayPool<float>.Shared.Rent size)

    try
        tables |> Array.iter (fun table -> Array.Clear(table, 0, size))
        work { Outflow = tables[0]; Inflow = tables[1]; Storage = tables[2] }
    finally
        for table in tables do
            ArrayPool.Shared.Return table

let private setBlend (prices: Prices) (quote: Quote) (blend: float) =
    for i in 0 .. quote.Limits.Length - 1 do
        Limit.setPrice prices quote.Limits[i] (blend * quote.Centre[i] + (1.0 - blend) * quote.Latest[i])

let private pricedCost (problem: Problem) (prices: Prices) (column: Column) : float =
    let total = ref column.Cost
    let tables = [| prices.Outflow; prices.Inflow; prices.Storage |]

    Columns.visitUses
        problem
        column
        (Action<_, _>(fun limit uses -> total.Value <- total.Value + uses * tables.[limit % 3].[limit / 3]))

    total.Value

/// Of trips this close in cost, the one that moves on soonest wins. The master converges faster on those.
[<Literal>]
let private Tie = 1e-9

/// The connector of the cheapest trip from a cell, or -1 to wait. `later` holds the costs from the next step.
let private cheapestMove (network: Network) (prices: Prices) (later: float[]) (step: int) (cell: int) : int =
    let mutable best = -1
    let mutable least = later[cell] + Tie

    if Network.isGreen network cell step then
        for connector in network.Leaving[cell] do
            let into = network.To[connector]
            let cost = MoveCost.move network prices cell into step + later[into]

            if cost < least then
                best <- connector
                least <- cost - Tie

    best

/// The offer of a sub-problem that was stopped.
let private nothing (quote: Quote) : Offer =
    {
        Columns = [||]
        Costs = Array.create quote.Blends.Length -infinity
        OwnLimits = [||]
        OwnPrices = [||]
    }

/// Without capacity rows, (4-19) to (4-29) is one backward pass, which serves every departure step at once.
let private cheapestTrips (problem: Problem) (pair: int) (quote: Quote) (prices: Prices) : Offer =
    let scenario, network, cohorts =
        problem.Scenario, problem.Scenario.Network, problem.Cohorts[pair]

    let ends = scenario.Pairs[pair]
    let final = Certificate.finalCosts scenario ends.To
    let costs = Array.init (scenario.Steps + 1) (fun _ -> Array.copy final)
    let trips = ResizeArray()

    let tryBlend (blend: float) =
        setBlend prices quote blend

        for step in scenario.Steps - 1 .. -1 .. 0 do
            Certificate.cheapestFrom network prices step costs[step + 1] costs[step]

        for group in 0 .. cohorts.Length - 1 do
            trips.Add(
                Columns.trip problem pair group (fun step cell -> cheapestMove network prices costs[step + 1] step cell)
            )

        cohorts
        |> Array.sumBy (fun cohort -> cohort.Vehicles * costs.[cohort.Step].[ends.From])

    let totals = Array.map tryBlend quote.Blends
    setBlend prices quote 0.0

    {
        Columns =
            trips.ToArray()
            |> Array.filter (fun trip -> pricedCost problem prices trip < quote.ToBeat[trip.Group] - Worthwhile)
            |> Array.distinctBy (fun trip -> trip.Group, trip.Moves)
        Costs = totals
        OwnLimits = [||]
        OwnPrices = [||]
    }

/// (4-19) to (4-29) as published: the program of chapter 3 for this pair alone, with the master's prices as tolls.
let private cheapestFlows
    (problem: Problem)
    (pair: int)
    (quote: Quote)
    (stop: CancellationToken)
    (prices: Prices)
    : Offer =
    let whole = problem.Scenario

    let rows =
        whole.Departures
        |> Array.indexed
        |> Array.filter (fun (row, _) -> whole.PairOf[row] = pair)

    let scenario = Scenario.withDepartures (Array.map snd rows) whole
    setBlend prices quote 0.0
    let lp = Formulation.priced (Some prices) scenario
    let start = Formulation.cheapestTripsBasis scenario prices lp

    let solution =
        lp.Model
        |> Solver.solve { Settings.using Backend.Clp with Start = Some start; Stop = stop }

    if solution.Outcome = Outcome.Optimal then
        let moves (step: int) =
            Array.map (fun (move: Move) -> step * whole.Network.ConnectorCount + move.Connector, move.Value)

        let column =
            Formulation.flows scenario lp solution
            |> Array.mapi moves
            |> Array.concat
            |> Columns.ofFlows problem pair

        let undercuts (dual: float) = solution.Objective < dual - Worthwhile
        let limits, own = Formulation.prices lp solution

        {
            Columns = if Array.exists undercuts quote.ToBeat then [| column |] else [||]
            Costs = [| solution.Objective |]
            OwnLimits = limits
            OwnPrices = own
        }
    else
        nothing quote

/// The pair's columns of negative reduced cost, (4-18), and its part of the lower bound.
let solve (problem: Problem) (pair: int) (quote: Quote) (stop: CancellationToken) : Offer =
    withTables problem.Scenario (fun prices ->
        if stop.IsCancellationRequested then nothing quote
        elif problem.Published then cheapestFlows problem pair quote stop prices
        else cheapestTrips problem pair quote prices)
