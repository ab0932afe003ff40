namespace Dta.Core

open System.Collections.Generic

/// Trips of an OD pair that find every way to their destination closed in the steps [From, Until).
type CutOff =
    {
        /// An index into Scenario.Pairs.
        Pair: int
        From: int
        Until: int
        /// The first closed cell on their quickest route.
        Cell: int
        /// Those that reach it in that time, at free flow.
        Trips: float
    }

/// Who is cut off by closures, from the network alone.
module Closures =
    /// The spans between the moments at which some cell closes or opens, each with the cells closed in it.
    let private spans (network: Network) : (int * int * int[])[] =
        let closures =
            network.Restrictions
            |> Array.indexed
            |> Array.collect (fun (cell, rows) ->
                rows
                |> Array.filter (fun row -> row.Value = 0.0)
                |> Array.map (fun row -> cell, row))

        let cells = closures |> Array.map fst |> Array.distinct

        closures
        |> Array.collect (fun (_, row) -> [| row.Start; row.End |])
        |> Array.distinct
        |> Array.sort
        |> Array.pairwise
        |> Array.map (fun (first, past) ->
            first, past, cells |> Array.filter (fun cell -> CellLimits.isClosed network cell first))

    /// By cell: whether a vehicle in it can reach the sink without entering a closed cell.
    let private reaching (network: Network) (closed: int[]) (sink: int) : bool[] =
        let reaches, enterable =
            Array.create network.CellCount false, Array.create network.CellCount true

        closed |> Array.iter (fun cell -> enterable[cell] <- false)
        let waiting = Stack [ sink ]
        reaches[sink] <- true

        while waiting.Count > 0 do
            let cell = waiting.Pop()

            for connector in (if enterable[cell] then network.Entering[cell] else [||]) do
                let before = network.From[connector]

                if not reaches[before] then
                    reaches[before] <- true
                    waiting.Push before

        reaches

    /// A trip that departs in step s enters cell k of its route, counted from 1, in step s + k.
    let private cutOff (scenario: Scenario) (first: int, past: int, closed: int[]) (pair: int, rows: Departures[]) =
        let network, ends = scenario.Network, scenario.Pairs[pair]

        let route =
            QuickestWays.route network scenario.Ways[ends.To] ends.From
            |> Array.map (Array.get network.To)

        let ahead =
            1
            + Array.findIndex (fun cell -> System.Array.BinarySearch(closed, cell) >= 0) route

        let caught (row: Departures) =
            row.Rate
            * float (max 0 (min (row.End + ahead) past - max (row.Start + ahead) first))

        {
            Pair = pair
            From = first
            Until = past
            Cell = route[ahead - 1]
            Trips = Array.sumBy caught rows
        }

    /// One closure that follows another without a break is one wait. `later` has the latest first.
    let private join (later: CutOff list) (next: CutOff) : CutOff list =
        match later with
        | last :: rest when last.Pair = next.Pair && last.Until = next.From ->
            { last with Until = next.Until; Trips = last.Trips + next.Trips } :: rest
        | _ -> next :: later

    /// By OD pair, then time.
    let cutOffs (scenario: Scenario) : CutOff[] =
        let network, spans = scenario.Network, spans scenario.Network

        let everClosed =
            spans |> Array.collect (fun (_, _, closed) -> closed) |> Array.distinct

        let stranded (closed: int[]) (destination: int) (pairs: (int * Departures[])[]) =
            let reaches = reaching network closed scenario.Sinks[destination]
            pairs |> Array.filter (fun (pair, _) -> not reaches[scenario.Pairs[pair].From])

        // Most destinations can be reached even with every closure in force at once.
        let ofDestination (destination: int, pairs: (int * Departures[])[]) =
            match stranded everClosed destination pairs with
            | [||] -> [||]
            | atRisk ->
                spans
                |> Array.collect (fun (_, _, closed as span) ->
                    stranded closed destination atRisk |> Array.map (cutOff scenario span))

        Array.zip scenario.PairOf scenario.Departures
        |> Array.filter (fun _ -> everClosed.Length > 0)
        |> Array.groupBy fst
        |> Array.map (fun (pair, rows) -> pair, Array.map snd rows)
        |> Array.groupBy (fun (pair, _) -> scenario.Pairs[pair].To)
        |> Array.collect ofDestination
        |> Array.sortBy (fun cut -> cut.Pair, cut.From)
        |> Array.fold join []
        |> List.filter (fun cut -> cut.Trips > 0.0)
        |> List.rev
        |> List.toArray
