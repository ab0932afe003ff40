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
        /// By batch, and one more: its first slot. No arc leads out of a batch, so threads can move them side by side.
        Batches: int[]
    }

    member this.BatchCount: int = this.Batches.Length - 1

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
            Batches = [| 0; draft.Cell.Count |]
        }

    /// Below this many slots, a step is over before another thread has started.
    [<Literal>]
    let private LeastBatch = 100_000

    /// Cuts large streams between destinations. Each batch counts its own vehicles by cell and connector, and must be
    /// large enough to pay for adding those up.
    let private inBatches (network: Network) (streams: Streams) =
        let slots, destination = streams.Cell.Length, streams.Destination
        let most = slots / max LeastBatch (4 * (network.CellCount + network.ConnectorCount))
        // A power of two divides evenly among the usual numbers of cores.
        let count = 1 <<< System.Numerics.BitOperations.Log2(uint (min most 32))

        let cut (batch: int) =
            let mutable slot = int (int64 slots * int64 batch / int64 count)

            while slot > 0 && slot < slots && destination[slot] = destination[slot - 1] do
                slot <- slot + 1

            slot

        { streams with Batches = Array.init (count + 1) cut }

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

        finish true scenario.Steps draft |> inBatches scenario.Network

    /// Adds the slots that one destination's departures reach by the quickest ways and the `listed` connectors.
    let private addDestination (scenario: Scenario) (draft: Draft) destination (rows: int seq) (listed: bool[]) =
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
                if connector <> quickest && listed[connector] then
                    addArc connector

            slot <- slot + 1

    /// A step's shares in order of destination. Until they are translated, `Slot` is that and `Arc` the connector.
    let private byDestination (destinations: int) (moves: Move[]) =
        let places = Array.zeroCreate<int>(destinations + 1)
        let sorted = System.GC.AllocateUninitializedArray<ArcShare> moves.Length

        for move in moves do
            places[move.Destination + 1] <- places[move.Destination + 1] + 1

        for destination in 1..destinations do
            places[destination] <- places[destination] + places[destination - 1]

        for move in moves do
            sorted[places[move.Destination]] <- { Slot = move.Destination; Arc = move.Connector; Share = move.Value }
            places[move.Destination] <- places[move.Destination] + 1

        sorted

    /// Puts one destination's shares, `from` to `past` in each step, in terms of its slots, which are the draft's last.
    /// They move up to `kept`, without those of cells that its traffic never reaches.
    let private translate
        (draft: Draft)
        (firstSlot: int)
        (connectors: int)
        (table: ArcShare[][])
        (from: int[], past: int[], kept: int[])
        =
        // By connector: its slot, and its arc + 1.
        let places = Array.zeroCreate<struct (int * int)> connectors

        for slot in firstSlot .. draft.Cell.Count - 1 do
            let pastArc =
                if slot + 1 < draft.Cell.Count then draft.FirstArc[slot + 1] else draft.Connector.Count

            for arc in draft.FirstArc[slot] .. pastArc - 1 do
                places[draft.Connector[arc]] <- struct (slot, arc + 1)

        for step in 0 .. table.Length - 1 do
            let shares = table[step]
            let mutable next = kept[step]

            for at in from[step] .. past[step] - 1 do
                let struct (slot, arc) = places[shares[at].Arc]

                if arc > 0 then
                    shares[next] <- { Slot = slot; Arc = arc - 1; Share = shares[at].Share }
                    next <- next + 1

            kept[step] <- next

    /// One commodity per destination, in one batch, and the shares by step in terms of its arcs. They are read once,
    /// and translated in place: a city's would not fit in memory twice.
    let ofShares (scenario: Scenario) (shares: seq<Move[]>) : Streams * ArcShare[][] =
        let connectors, draft = scenario.Network.ConnectorCount, Draft()

        let table =
            shares |> Seq.map (byDestination scenario.DestinationCount) |> Seq.toArray

        let rows = Array.init scenario.DestinationCount (fun _ -> List<int>())
        let listed = Array.zeroCreate<bool> connectors

        let past, kept =
            Array.zeroCreate<int> table.Length, Array.zeroCreate<int> table.Length

        for index in 0 .. scenario.Departures.Length - 1 do
            rows[scenario.Departures[index].Destination].Add index

        for destination in 0 .. rows.Length - 1 do
            let from, firstSlot = Array.copy past, draft.Cell.Count
            System.Array.Clear listed

            for step in 0 .. table.Length - 1 do
                let some = table[step]
                let mutable at = from[step]

                while at < some.Length && some[at].Slot = destination do
                    listed[some[at].Arc] <- true
                    at <- at + 1

                past[step] <- at

            addDestination scenario draft destination rows[destination] listed

            if table.Length > 0 then
                translate draft firstSlot connectors table (from, past, kept)

        for step in 0 .. table.Length - 1 do
            if kept[step] < table[step].Length then
                table[step] <- Array.sub table[step] 0 kept[step]

        finish false scenario.Steps draft, table

    /// As `ofShares`, in batches if they are large.
    let ofSharesInBatches (scenario: Scenario) (shares: seq<Move[]>) : Streams * ArcShare[][] =
        let streams, table = ofShares scenario shares
        inBatches scenario.Network streams, table
