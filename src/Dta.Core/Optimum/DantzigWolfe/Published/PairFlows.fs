/// The columns of chapter 4: each holds all flows of one OD pair.
module Dta.Core.DantzigWolfe.PairFlows

open System
open Dta.Core
open Dta.Core.Lp

let visitUses (problem: Problem) (column: Column) (visit: Action<int, float>) : unit =
    let network = problem.Scenario.Network
    let occupancy = Array.zeroCreate<float> network.CellCount
    let origin = problem.Scenario.Pairs[column.Pair].From
    let mutable index = 0

    for cohort in problem.Cohorts[column.Pair] do
        if cohort.Step = 0 then
            occupancy[origin] <- cohort.Vehicles

    for step in 0 .. problem.Scenario.Steps - 1 do
        for cell in 0 .. occupancy.Length - 1 do
            if occupancy[cell] > Columns.Negligible && network.Role[cell] = CellRole.Road then
                visit.Invoke(
                    Limit.number network LimitKind.Storage step cell,
                    network.WaveRatio[cell] * occupancy[cell]
                )

        while index < column.Moves.Length
              && column.Moves[index] / network.ConnectorCount = step do
            let connector, vehicles =
                column.Moves[index] % network.ConnectorCount, column.Vehicles[index]

            Columns.visitMove network visit step connector vehicles
            occupancy[network.From[connector]] <- occupancy[network.From[connector]] - vehicles
            occupancy[network.To[connector]] <- occupancy[network.To[connector]] + vehicles
            index <- index + 1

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

/// A pair's own part of the loading: in each cell it moves on at the rate that its connector lets through.
let loaded (problem: Problem) (plan: Plan) (pair: int) : Column =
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
