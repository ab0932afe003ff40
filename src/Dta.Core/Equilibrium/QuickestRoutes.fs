/// Free-flow routes without loops, in order: fewest cells first, ties broken by the order of the connectors.
module Dta.Core.Equilibrium.QuickestRoutes

open System
open System.Collections.Generic
open Dta.Core

/// All the routes that begin with `Start`, of which none has fewer than `Length` connectors.
type private Branch =
    {
        Start: int[]
        Length: int
        /// The first of them, once it is known.
        Route: int[] option
    }

let private inOrder =
    Comparer<Branch>.Create(fun a b ->
        if a.Length <> b.Length then
            compare a.Length b.Length
        else
            ReadOnlySpan(a.Start).SequenceCompareTo(ReadOnlySpan b.Start))

/// The network as a search for quickest ways sees it when some cells are closed.
let avoiding (closed: bool[]) (network: Network) : Network =
    let entering (cell: int) (connectors: int[]) =
        connectors
        |> Array.filter (fun connector -> not (closed[cell] || closed[network.From[connector]]))

    { network with Entering = Array.mapi entering network.Entering }

/// The quickest route that begins with `start` and does not return to it.
let private complete (network: Network) (ways: QuickestWays) (sink: int) (start: int[]) =
    let reached = network.To[Array.last start]
    let passed = HashSet(start |> Array.map (fun connector -> network.From[connector]))
    let direct = QuickestWays.route network ways reached

    if
        direct
        |> Array.forall (fun connector -> not (passed.Contains network.To[connector]))
    then
        Some(Array.append start direct)
    else
        let entering = Array.copy network.Entering

        for cell in passed do
            entering[cell] <- [||]

        let detours = QuickestWays.towards { network with Entering = entering } sink

        if detours.Moves[reached] < 0 then
            None
        else
            Some(Array.append start (QuickestWays.route network detours reached))

/// Yen's enumeration, in which a branch is searched only when its lower bound comes up.
let between (network: Network) (ways: QuickestWays) (origin: int) (sink: int) : seq<int[]> =
    seq {
        let waiting = PriorityQueue<Branch, Branch>(inOrder)
        let wait branch = waiting.Enqueue(branch, branch)

        let branchOff (route: int[]) (first: int) =
            let passed = HashSet<int>()

            for position in 0 .. route.Length - 1 do
                let cell = network.From[route[position]]
                passed.Add cell |> ignore

                for turn in (if position < first then [||] else network.Leaving[cell]) do
                    let into = network.To[turn]

                    if turn <> route[position] && ways.Moves[into] >= 0 && not (passed.Contains into) then
                        let start = Array.append (Array.take position route) [| turn |]
                        wait { Start = start; Length = start.Length + ways.Moves[into]; Route = None }

        if ways.Moves[origin] > 0 then
            let quickest = QuickestWays.route network ways origin
            yield quickest
            branchOff quickest 0

        while waiting.Count > 0 do
            let branch = waiting.Dequeue()

            match branch.Route with
            | Some route ->
                yield route
                branchOff route branch.Start.Length
            | None ->
                complete network ways sink branch.Start
                |> Option.iter (fun route -> wait { branch with Length = route.Length; Route = Some route })
    }
