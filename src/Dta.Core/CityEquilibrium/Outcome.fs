namespace Dta.Core.ShareEquilibrium

open System
open System.Collections.Concurrent
open System.Collections.Generic
open System.Runtime.Intrinsics
open Dta.Core

/// Policies with their loading, read out in the terms of the rest of the core.
type Outcome(threads: int, layout: Layout, policies: Policy[]) =
    let forks = layout.Forks

    let until, passes, served, present =
        let loading = ShareLoading(layout, 0.0)
        let totals = loading.Run(threads, policies, ignore)
        totals.Until, loading.Passes, loading.Served, loading.Traffic |> Array.map _.Present

    let never, always = Array.create (until + 1) 0.0f, Array.create (until + 1) 1.0f

    let inAnyStep (byStep: byte[][]) =
        let ever = Array.zeroCreate<byte> forks.Count

        for seen in Array.take until byStep do
            for fork in 0 .. ever.Length - 1 do
                ever[fork] <- ever[fork] ||| seen[fork]

        ever

    /// By bundle, then fork.
    let everPresent = lazy (Array.map inAnyStep present)
    let passesOf = ConcurrentDictionary<int, float32[]>()

    /// Adds one destination's shares at a fork, unless all of it takes the free-flow quickest exit.
    let addShares (reader: PolicyReader) (bundle: Bundle) (fork: int) (place: int) (moves: List<Move>) =
        if reader.Share(fork, place, int (bundle.Quickest[fork][place])) < 1.0f then
            for exit in forks.FirstExit[fork] .. forks.FirstExit[fork + 1] - 1 do
                let share = float (reader.Share(fork, place, exit - forks.FirstExit[fork]))

                if share > 0.0 then
                    moves.Add
                        { Connector = forks.Connector[exit]; Destination = bundle.Destinations[place]; Value = share }

    let addStep (reader: PolicyReader) (bundle: Bundle) (seen: byte[]) (moves: List<Move>) =
        for fork in 0 .. seen.Length - 1 do
            if seen[fork] <> 0uy && not (reader.IsQuickest fork) then
                for place in 0 .. bundle.Destinations.Length - 1 do
                    if seen[fork] &&& (1uy <<< place) <> 0uy then
                        addShares reader bundle fork place moves

    member _.Layout: Layout = layout

    /// The step at which the network was empty for good, or T.
    member _.Until: int = until

    /// By step, then origin queue.
    member internal _.Served: Served[][] = served

    /// By step: the part of a connector's want that flowed.
    member internal _.Passes(connector: int) : float32[] =
        passesOf.GetOrAdd(connector, fun _ -> Array.init until (fun step -> passes[step][connector]))

    /// For one destination: from a fork to its shares by exit, then step 0 .. Until.
    member internal _.SharesOf(destination: int) : int -> float32[][] =
        let index =
            layout.Bundles
            |> Array.findIndex (fun bundle -> Array.contains destination bundle.Destinations)

        let bundle = layout.Bundles[index]
        let place = Array.IndexOf(bundle.Destinations, destination)
        let reader = PolicyReader(forks, bundle, policies[index])
        let varying = Dictionary<int, float32[][]>()

        // Nearly all forks keep to the quickest exit throughout, and share the two constant series.
        let quickest (fork: int) =
            Array.init (forks.FirstExit[fork + 1] - forks.FirstExit[fork]) (fun position ->
                if int (bundle.Quickest[fork][place]) = position then always else never)

        // Only the forks that its vehicles reach can differ from the quickest way to any effect.
        let reached =
            Array.init forks.Count id
            |> Array.filter (fun fork -> everPresent.Value[index][fork] &&& (1uy <<< place) <> 0uy)

        for step in 0 .. until - 1 do
            reader.Advance()

            for fork in reached do
                if not (reader.IsQuickest fork) then
                    if not (varying.ContainsKey fork) then
                        varying[fork] <- quickest fork |> Array.map Array.copy

                    varying[fork]
                    |> Array.iteri (fun position shares -> shares[step] <- reader.Share(fork, place, position))

        fun fork -> if varying.ContainsKey fork then varying[fork] else quickest fork

    /// A share of 0, and of 1, in every step.
    member internal _.Never: float32[] = never
    member internal _.Always: float32[] = always

    /// The turn shares by step, wherever there are vehicles that leave the free-flow quickest way.
    member _.Shares: seq<Move[]> =
        seq {
            let readers =
                Array.map2 (fun bundle policy -> PolicyReader(forks, bundle, policy)) layout.Bundles policies

            let moves = List<Move>()

            for step in 0 .. until - 1 do
                moves.Clear()

                for index in 0 .. readers.Length - 1 do
                    readers[index].Advance()
                    addStep readers[index] layout.Bundles[index] (present[index][step]) moves

                yield moves.ToArray()
        }

    /// The shares, loaded in double precision.
    member this.Load() : Plan =
        Loading.onThreads threads Discipline.Street layout.Scenario this.Shares
