/// What the columns of both forms have in common.
module Dta.Core.DantzigWolfe.Columns

open System
open Dta.Core
open Dta.Core.Lp

/// A weight or a number of vehicles below this is the simplex method's rounding.
[<Literal>]
let Negligible = 1e-10

/// A column must undercut the master by this many steps, which is more than the master's own rounding.
[<Literal>]
let Worthwhile = 1e-6

let group (problem: Problem) (column: Column) : int =
    problem.FirstGroup[column.Pair] + column.Group

/// Shows the limits that vehicles use by crossing a connector.
let visitMove (network: Network) (visit: Action<int, float>) (step: int) (connector: int) (vehicles: float) : unit =
    visit.Invoke(Limit.number network LimitKind.Outflow step network.From[connector], vehicles)
    visit.Invoke(Limit.number network LimitKind.Inflow step network.To[connector], vehicles)
    visit.Invoke(Limit.number network LimitKind.Storage step network.To[connector], vehicles)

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
            if weights[j] > Negligible then
                let column = columns[j]

                for index in 0 .. column.Moves.Length - 1 do
                    let move = column.Moves[index]

                    if total[move] = 0.0 then
                        touched.Add move

                    total[move] <-
                        total[move]
                        + weights[j]
                          * (if column.Vehicles.Length > 0 then column.Vehicles[index] else 1.0)

        for move in touched do
            table[move / connectors].Add
                { Connector = move % connectors; Destination = destination; Value = total[move] }

            total[move] <- 0.0

        touched.Clear()

    table |> Array.map _.ToArray()
