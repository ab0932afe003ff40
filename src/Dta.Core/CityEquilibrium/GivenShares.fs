/// Policies from the tables of turn shares that the rest of the core uses.
module Dta.Core.ShareEquilibrium.GivenShares

open System.Collections.Generic
open System.Runtime.Intrinsics
open Dta.Core

/// A fork's record from its shares by exit and destination. The largest takes up the rounding.
let private record (quickest: ExitChoice) (shares: float32[][]) =
    for place in 0 .. Bundle.Width - 1 do
        let total = shares |> Array.sumBy (fun exit -> exit[place])

        let largest =
            if total > 0.0f then
                shares |> Array.maxBy (fun exit -> exit[place])
            else
                shares[int quickest[place]]

        for exit in shares do
            exit[place] <- if total > 0.0f then floor (Parts.Whole * exit[place] / total) else 0.0f

        largest[place] <- largest[place] + Parts.Whole - (shares |> Array.sumBy (fun exit -> exit[place]))

    [| for exit in shares -> Vector128.Create<uint16>(Array.map uint16 exit) |]
    |> Array.insertAt shares.Length Parts.Zero

/// Policies that follow turn shares, which are given by step.
let policies (layout: Layout) (shares: seq<Move[]>) : Policy[] =
    let network, forks = layout.Scenario.Network, layout.Forks

    let result =
        layout.Bundles |> Array.map (fun _ -> Policy.quickest layout.Scenario.Steps)

    let places = Array.zeroCreate layout.Scenario.DestinationCount

    for index, bundle in Array.indexed layout.Bundles do
        bundle.Destinations
        |> Array.iteri (fun place destination -> places[destination] <- struct (index, place))

    for step, moves in Seq.indexed shares do
        let byFork =
            layout.Bundles |> Array.map (fun _ -> SortedDictionary<int, float32[][]>())

        for move in moves do
            let struct (index, place) = places[move.Destination]
            let cell = network.From[move.Connector]
            let fork, exits = forks.ForkOf[cell], network.Leaving[cell]

            if fork >= 0 then
                if not (byFork[index].ContainsKey fork) then
                    byFork[index][fork] <- exits |> Array.map (fun _ -> Array.zeroCreate Bundle.Width)

                let byExit = byFork[index][fork]
                byExit[System.Array.IndexOf(exits, move.Connector)][place] <- float32 move.Value

        for index, bundle in Array.indexed layout.Bundles do
            result[index][step] <-
                { Policy.unchanged with
                    Divided = Seq.toArray byFork[index].Keys
                    Records =
                        [|
                            for entry in byFork[index] do
                                yield! record bundle.Quickest[entry.Key] entry.Value
                        |]
                }

    result
