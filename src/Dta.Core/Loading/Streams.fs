namespace Dta.Core

open System.Collections.Generic

/// A route and the vehicles that take it.
type RouteDemand =
    {
        /// An index into Scenario.Pairs.
        Pair: int
        /// From the pair's origin to its sink.
        Connectors: int[]
        /// Vehicles that stand in the origin at t = 0.
        Initial: float
        /// By departure step; it may be shorter than the horizon.
        Rates: float[]
    }

/// Departures as the loader needs them.
[<Struct>]
type Feed = { Slot: int; OdPair: int; First: int; Past: int; PerStep: float }

/// Where vehicles can be. A slot is one commodity (a destination or a route) in one cell, and an arc takes it over a
/// connector. Only slots that traffic can reach exist, so a city with hundreds of zones stays small.
type Streams =
    {
        /// Whether the commodities are routes.
        ByRoute: bool
        /// By slot.
        Cell: int[]
        /// By slot.
        Destination: int[]
        /// By slot, and one more: its arcs are FirstArc[slot] .. FirstArc[slot + 1] - 1. The first is the default.
        FirstArc: int[]
        /// By arc.
        Connector: int[]
        /// By arc: the slot that it leads to, or -1 for the sink.
        Target: int[]
        /// Feeds that last several steps.
        LongFeeds: Feed[]
        /// By step 0 .. T: the one-step feeds whose vehicles first stand in their cell then.
        ShortFeeds: Feed[][]
    }

/// A share for one arc, in place of its slot's default.
[<Struct>]
type ArcShare = { Slot: int; Arc: int; Share: float }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Streams =
    type private Draft() =
        member val Cell = ResizeArray<int>()
        member val Destination = ResizeArray<int>()
        member val FirstArc = ResizeArray<int>()
        member val Connector = ResizeArray<int>()
        member val Target = ResizeArray<int>()
        member val Feeds = ResizeArray<Feed>()

    let private finish (byRoute: bool) (steps: int) (draft: Draft) =
        draft.FirstArc.Add draft.Connector.Count
        let short = Array.init (steps + 1) (fun _ -> ResizeArray())

        for feed in draft.Feeds do
            if feed.Past = feed.First + 1 && feed.Past <= steps then
                short[feed.Past].Add feed

        {
            ByRoute = byRoute
            Cell = draft.Cell.ToArray()
            Destination = draft.Destination.ToArray()
            FirstArc = draft.FirstArc.ToArray()
            Connector = draft.Connector.ToArray()
            Target = draft.Target.ToArray()
            LongFeeds = draft.Feeds.FindAll(fun feed -> feed.Past > feed.First + 1).ToArray()
            ShortFeeds = short |> Array.map _.ToArray()
        }

    /// Calls `action` for each feed whose vehicles first stand in their cell at `step`.
    let inline iterFeeds (streams: Streams) (step: int) ([<InlineIfLambda>] action: Feed -> unit) : unit =
        for feed in streams.LongFeeds do
            if feed.First < step && step <= feed.Past then
                action feed

        if step < streams.ShortFeeds.Length then
            for feed in streams.ShortFeeds[step] do
                action feed

    /// One commodity per route.
    let ofRoutes (scenario: Scenario) (routes: RouteDemand[]) : Streams =
        let draft = Draft()

        for route in routes do
            let first = draft.Cell.Count

            for position, connector in Array.indexed route.Connectors do
                draft.Cell.Add scenario.Network.From[connector]
                draft.Destination.Add scenario.Pairs[route.Pair].To
                draft.FirstArc.Add draft.Connector.Count
                draft.Connector.Add connector
                draft.Target.Add(if position = route.Connectors.Length - 1 then -1 else first + position + 1)

            for step in -1 .. route.Rates.Length - 1 do
                let rate = if step < 0 then route.Initial else route.Rates[step]

                if rate > 0.0 then
                    draft.Feeds.Add { Slot = first; OdPair = route.Pair; First = step; Past = step + 1; PerStep = rate }

        finish true scenario.Steps draft

    /// Adds the slots that one destination's departures reach by the quickest ways and the `listed` connectors.
    let private addDestination (scenario: Scenario) (draft: Draft) destination (rows: int seq) (listed: int -> bool) =
        let network = scenario.Network
        let slots = Array.create network.CellCount -1
        let mutable slot = draft.Cell.Count

        let slotOf cell =
            if slots[cell] < 0 && cell <> scenario.Sinks[destination] then
                slots[cell] <- draft.Cell.Count
                draft.Cell.Add cell
                draft.Destination.Add destination

            slots[cell]

        let addArc connector =
            draft.Connector.Add connector
            draft.Target.Add(slotOf network.To[connector])

        for index in rows do
            let row = scenario.Departures[index]
            let pair = scenario.PairOf[index]

            draft.Feeds.Add
                { Slot = slotOf row.Origin; OdPair = pair; First = row.Start; Past = row.End; PerStep = row.Rate }

        while slot < draft.Cell.Count do
            let cell = draft.Cell[slot]
            let quickest = scenario.Ways[destination].Next[cell]
            draft.FirstArc.Add draft.Connector.Count
            addArc quickest

            for connector in network.Leaving[cell] do
                if connector <> quickest && listed connector then
                    addArc connector

            slot <- slot + 1

    /// One commodity per destination, and the table's shares by step in terms of its arcs.
    let ofShares (scenario: Scenario) (shares: MoveTable) : Streams * ArcShare[][] =
        let connectors = scenario.Network.ConnectorCount
        let size = if shares.Length = 0 then 0 else connectors * scenario.DestinationCount
        // By destination and connector: 0 if no step lists it, -1 if one does, then its arc + 1.
        let arcOf = Array.zeroCreate<int> size

        for moves in shares do
            for move in moves do
                arcOf[move.Destination * connectors + move.Connector] <- -1

        let rows = Array.init scenario.DestinationCount (fun _ -> List<int>())

        scenario.Departures
        |> Array.iteri (fun index row -> rows[row.Destination].Add index)

        let draft = Draft()

        for destination in 0 .. rows.Length - 1 do
            let listed connector =
                size > 0 && arcOf[destination * connectors + connector] <> 0

            addDestination scenario draft destination rows[destination] listed

        let streams = finish false scenario.Steps draft
        let slotOf = Array.zeroCreate (if size = 0 then 0 else streams.Connector.Length)

        if size > 0 then
            for slot in 0 .. streams.Cell.Length - 1 do
                for arc in streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1 do
                    slotOf[arc] <- slot
                    arcOf[streams.Destination[slot] * connectors + streams.Connector[arc]] <- arc + 1

        let translate (moves: Move[]) =
            let result = ResizeArray(moves.Length)

            for move in moves do
                let arc = arcOf[move.Destination * connectors + move.Connector] - 1

                if arc >= 0 then
                    result.Add { Slot = slotOf[arc]; Arc = arc; Share = move.Value }

            result.ToArray()

        streams, Array.map translate shares
