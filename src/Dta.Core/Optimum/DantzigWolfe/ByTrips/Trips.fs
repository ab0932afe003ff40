/// Columns that are one vehicle's trip through space and time, and the sub-problem that finds them.
module Dta.Core.DantzigWolfe.Trips

open System
open Dta.Core
open Dta.Core.Lp

let visitUses (problem: Problem) (column: Column) (visit: Action<int, float>) : unit =
    let network = problem.Scenario.Network
    let mutable cell = problem.Scenario.Pairs[column.Pair].From
    let mutable since = problem.Cohorts.[column.Pair].[column.Group].Step

    for index in 0 .. column.Moves.Length do
        let isLast = index = column.Moves.Length

        let until =
            if isLast then
                problem.Scenario.Steps - 1
            else
                column.Moves[index] / network.ConnectorCount

        if network.Role[cell] = CellRole.Road then
            for step in since..until do
                visit.Invoke(Limit.number network LimitKind.Storage step cell, network.WaveRatio[cell])

        if not isLast then
            let connector = column.Moves[index] % network.ConnectorCount
            Columns.visitMove network visit until connector 1.0
            cell <- network.To[connector]
            since <- until + 1

/// One vehicle's trip, in which `choose step cell` gives the connector to take, or -1 to wait.
let inline create (problem: Problem) (pair: int) (group: int) ([<InlineIfLambda>] choose: int -> int -> int) : Column =
    let scenario, network = problem.Scenario, problem.Scenario.Network
    let first = problem.Cohorts.[pair].[group].Step
    let moves = ResizeArray()
    let mutable cell = scenario.Pairs[pair].From
    let mutable step = first

    while step < scenario.Steps && network.Role[cell] <> CellRole.Sink do
        let connector = choose step cell

        if connector >= 0 then
            moves.Add(step * network.ConnectorCount + connector)
            cell <- network.To[connector]

        step <- step + 1

    {
        Pair = pair
        Group = group
        Cost = float (step - first + (if network.Role[cell] = CellRole.Sink then 0 else 1))
        Moves = moves.ToArray()
        Vehicles = [||]
    }

/// Follows a cohort along its quickest route, leaving each cell once half of those found there have left.
let loaded (problem: Problem) (plan: Plan) (pair: int) (group: int) : Column =
    let next = problem.Scenario.Ways[problem.Scenario.Pairs[pair].To].Next
    let network, ahead = problem.Scenario.Network, ref nan

    create problem pair group (fun step cell ->
        let before =
            if Double.IsNaN ahead.Value then plan.Occupancy.[step].[cell] / 2.0 else ahead.Value

        let leaving = plan.Outflow.[step].[cell]
        // Those who leave may be bound for another branch.
        let isOpen = not (CellLimits.isClosed network network.To[next[cell]] step)
        let leaves = isOpen && leaving > 0.0 && leaving >= before
        ahead.Value <- if leaves then nan else before - leaving
        if leaves then next[cell] else -1)

let private pricedCost (problem: Problem) (prices: Prices) (column: Column) : float =
    let total = ref column.Cost
    let tables = [| prices.Outflow; prices.Inflow; prices.Storage |]

    visitUses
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

/// Without capacity rows, (4-19) to (4-29) is one backward pass, which serves every departure step at once.
let cheapest (problem: Problem) (pair: int) (quote: Quote) (prices: Prices) : Offer =
    let scenario, network, cohorts =
        problem.Scenario, problem.Scenario.Network, problem.Cohorts[pair]

    let ends = scenario.Pairs[pair]
    let final = Certificate.finalCosts scenario ends.To
    let costs = Array.init (scenario.Steps + 1) (fun _ -> Array.copy final)
    let trips = ResizeArray()

    let tryBlend (blend: float) =
        Quote.setBlend prices quote blend

        for step in scenario.Steps - 1 .. -1 .. 0 do
            Certificate.cheapestFrom network prices step costs[step + 1] costs[step]

        for group in 0 .. cohorts.Length - 1 do
            trips.Add(
                create problem pair group (fun step cell -> cheapestMove network prices costs[step + 1] step cell)
            )

        cohorts
        |> Array.sumBy (fun cohort -> cohort.Vehicles * costs.[cohort.Step].[ends.From])

    let totals = Array.map tryBlend quote.Blends
    Quote.setBlend prices quote 0.0

    {
        Columns =
            trips.ToArray()
            |> Array.filter (fun trip -> pricedCost problem prices trip < quote.ToBeat[trip.Group] - Columns.Worthwhile)
            |> Array.distinctBy (fun trip -> trip.Group, trip.Moves)
        Costs = totals
        OwnLimits = [||]
        OwnPrices = [||]
    }
