/// What columns cost and use, and the first ones.
module Dta.Core.DantzigWolfe.Columns

open System
open Dta.Core
open Dta.Core.Lp

let group (problem: Problem) (column: Column) : int =
    problem.FirstGroup[column.Pair] + column.Group

let private visitMove (network: Network) (visit: Action<int, float>) (step: int) (connector: int) (vehicles: float) =
    visit.Invoke(Limit.number network LimitKind.Outflow step network.From[connector], vehicles)
    visit.Invoke(Limit.number network LimitKind.Inflow step network.To[connector], vehicles)
    visit.Invoke(Limit.number network LimitKind.Storage step network.To[connector], vehicles)

let private visitTrip (problem: Problem) (column: Column) (visit: Action<int, float>) =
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
            visitMove network visit until connector 1.0
            cell <- network.To[connector]
            since <- until + 1

let private visitFlows (problem: Problem) (column: Column) (visit: Action<int, float>) =
    let network = problem.Scenario.Network
    let occupancy = Array.zeroCreate<float> network.CellCount
    let origin = problem.Scenario.Pairs[column.Pair].From
    let mutable index = 0

    for cohort in problem.Cohorts[column.Pair] do
        if cohort.Step = 0 then
            occupancy[origin] <- cohort.Vehicles

    for step in 0 .. problem.Scenario.Steps - 1 do
        for cell in 0 .. occupancy.Length - 1 do
            if occupancy[cell] > 1e-10 && network.Role[cell] = CellRole.Road then
                visit.Invoke(
                    Limit.number network LimitKind.Storage step cell,
                    network.WaveRatio[cell] * occupancy[cell]
                )

        while index < column.Moves.Length
              && column.Moves[index] / network.ConnectorCount = step do
            let connector, vehicles =
                column.Moves[index] % network.ConnectorCount, column.Vehicles[index]

            visitMove network visit step connector vehicles
            occupancy[network.From[connector]] <- occupancy[network.From[connector]] - vehicles
            occupancy[network.To[connector]] <- occupancy[network.To[connector]] + vehicles
            index <- index + 1

/// Shows each limit that one unit of the column uses, with the amount: its coefficients in (4-12) to (4-15).
/// A limit may come twice.
let visitUses (problem: Problem) (column: Column) (visit: Action<int, float>) : unit =
    if problem.Published then
        visitFlows problem column visit
    else
        visitTrip problem column visit

/// One vehicle's trip, in which `choose step cell` gives the connector to take, or -1 to wait.
let inline trip (problem: Problem) (pair: int) (group: int) ([<InlineIfLambda>] choose: int -> int -> int) : Column =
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

/// The column of a pair's flows, given as move and vehicles in order of step.
let ofFlows (problem: Problem) (pair: int) (flows: (int * float)[]) : Column =
    let scenario, network = problem.Scenario, problem.Scenario.Network

    let untilTheEnd (cohort: Cohort) =
        cohort.Vehicles * float (scenario.Steps + 1 - cohort.Step)

    let saved (move: int, vehicles: float) =
        if network.Role[network.To[move % network.ConnectorCount]] = CellRole.Sink then
            vehicles * float (scenario.Steps - move / network.ConnectorCount)
        else
            0.0

    {
        Pair = pair
        Group = 0
        Cost = Array.sumBy untilTheEnd problem.Cohorts[pair] - Array.sumBy saved flows
        Moves = Array.map fst flows
        Vehicles = Array.map snd flows
    }

/// Follows a cohort along its quickest route, leaving each cell once half of those found there have left.
let private loadedTrip (problem: Problem) (plan: Plan) (pair: int) (group: int) : Column =
    let next = problem.Scenario.Ways[problem.Scenario.Pairs[pair].To].Next
    let network, ahead = problem.Scenario.Network, ref nan

    trip problem pair group (fun step cell ->
        let before =
            if Double.IsNaN ahead.Value then plan.Occupancy.[step].[cell] / 2.0 else ahead.Value

        let leaving = plan.Outflow.[step].[cell]
        // Those who leave may be bound for another branch.
        let isOpen = not (CellLimits.isClosed network network.To[next[cell]] step)
        let leaves = isOpen && leaving > 0.0 && leaving >= before
        ahead.Value <- if leaves then nan else before - leaving
        if leaves then next[cell] else -1)

/// A pair's own part of the loading: in each cell it moves on at the rate that its connector lets through.
let private loadedFlows (problem: Problem) (plan: Plan) (pair: int) : Column =
    let scenario, network = problem.Scenario, problem.Scenario.Network
    let ends = scenario.Pairs[pair]
    let route = QuickestWays.route network scenario.Ways[ends.To] ends.From
    let waiting = Array.zeroCreate<float>(route.Length + 1)

    let appearing =
        problem.Cohorts[pair]
        |> Array.map (fun cohort -> cohort.Step, cohort.Vehicles)
        |> Map

    [|
        for step in 0 .. scenario.Steps - 1 do
            waiting[0] <- waiting[0] + defaultArg (appearing.TryFind step) 0.0

            for position in route.Length - 1 .. -1 .. 0 do
                let holdup =
                    plan.Holdups[step] |> Array.tryFind (fun held -> held.At = route[position])

                let moving =
                    waiting[position] * (holdup |> Option.map _.Passing |> Option.defaultValue 1.0)

                if moving > Plan.SmallestFlow then
                    waiting[position] <- waiting[position] - moving
                    waiting[position + 1] <- waiting[position + 1] + moving
                    step * network.ConnectorCount + route[position], moving
    |]
    |> ofFlows problem pair

/// Section 4.1: a column for each convexity row, from the loading of the quickest routes.
let first (problem: Problem) (quickest: Plan) : Column[] =
    [|
        for pair in 0 .. problem.Cohorts.Length - 1 do
            for group in 0 .. problem.FirstGroup[pair + 1] - problem.FirstGroup[pair] - 1 do
                if problem.Published then
                    loadedFlows problem quickest pair
                else
                    loadedTrip problem quickest pair group
    |]

/// The flows by step and destination of weighted columns.
let flows (problem: Problem) (columns: Column[]) (weights: float[]) : MoveTable =
    let scenario, connectors = problem.Scenario, problem.Scenario.Network.ConnectorCount
    let table = Array.init scenario.Steps (fun _ -> ResizeArray())
    let total = Array.zeroCreate<float>(scenario.Steps * connectors)
    let touched = ResizeArray()

    for destination, members in
        seq { 0 .. columns.Length - 1 }
        |> Seq.groupBy (fun j -> scenario.Pairs[columns[j].Pair].To) do
        for j in members do
            if weights[j] > 1e-10 then
                let column = columns[j]

                for index in 0 .. column.Moves.Length - 1 do
                    let move = column.Moves[index]

                    if total[move] = 0.0 then
                        touched.Add move

                    total[move] <-
                        total[move]
                        + weights[j] * (if problem.Published then column.Vehicles[index] else 1.0)

        for move in touched do
            table[move / connectors].Add
                { Connector = move % connectors; Destination = destination; Value = total[move] }

            total[move] <- 0.0

        touched.Clear()

    table |> Array.map _.ToArray()
