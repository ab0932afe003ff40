namespace Dta.Core.Fast

#nowarn "9"

open System.Collections
open Dta.Core

/// The slot that an arc leaves, the slot or sink that it leads to, and that one's cell.
[<Struct>]
type ArcEnds = { Source: int; Target: int; Into: int }

/// Up to eight destinations, one to each element of a vector, and the part of the network that they can use. Blocks are the unit of
/// work for threads, and do not depend on their number, so neither do results.
///
/// A slot is a usable cell. Slots are in the order of their number of arcs, so that a sweep runs without inner
/// loops. The destinations' sinks follow the last slot, in order.
type Block =
    {
        Destinations: int[]
        Slots: int
        /// The numbers of arcs that its slots have.
        Arities: int[]
        /// By number of arcs, and one more: the first slot with at least that many.
        FirstWith: int[]
        /// By slot, then by sink.
        Cell: int[]
        /// By slot, and one more: its arcs are FirstArc[slot] .. FirstArc[slot + 1] - 1.
        FirstArc: int[]
        /// By arc.
        Connector: int[]
        /// By arc.
        Ends: ArcEnds[]
        /// By slot, then by sink: 1 for the destinations that can be reached from it, else 0.
        Reaches: Octet[]
        /// By slot, then by sink: the fewest moves to each destination.
        Moves: Octet[]
        /// By slot: vehicles at t = 0.
        Initial: Octet[]
        /// The slots that demand enters.
        Origins: int[]
        /// At step * Origins.Length + origin: vehicles that first stand there at that step, 0 .. T.
        Demand: Octet[]
        /// The last step at which any do.
        LastDeparture: int
    }

    member this.Arcs: int = this.Connector.Length

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Block =
    /// The cells other than its sink that a destination's vehicles can stand in before the horizon.
    let private usableCells (scenario: Scenario) (destination: int) =
        let cells =
            BitArray(
                Scenario.earliestVisits scenario destination
                |> Array.map ((>) System.Int32.MaxValue)
            )

        cells[scenario.Sinks[destination]] <- false
        cells

    let private count (cells: BitArray) =
        let words = Array.zeroCreate<int>((cells.Length + 31) / 32)
        cells.CopyTo(words, 0)
        words |> Array.sumBy (uint32 >> System.Numerics.BitOperations.PopCount)

    /// Groups of destinations with their usable cells, largest first. Each group grows from the widest destination left
    /// by those that overlap it most, so that few elements are idle.
    let group (threads: int) (scenario: Scenario) : (int[] * BitArray)[] =
        let usable = Workers.init threads scenario.DestinationCount (usableCells scenario)
        let sizes = Array.map count usable
        let left = ResizeArray(seq { 0 .. usable.Length - 1 })
        // Choosing among a few dozen keeps the grouping quick with thousands of destinations.
        let candidates () = Seq.truncate 64 left

        [|
            while left.Count > 0 do
                let members = ResizeArray()
                let cells = BitArray scenario.Network.CellCount

                while members.Count < Octet.Width && left.Count > 0 do
                    let fit destination =
                        let joined = count (BitArray(cells).Or usable[destination])
                        if members.Count = 0 then -sizes[destination] else 2 * joined - sizes[destination]

                    let best = Seq.minBy fit (candidates ())
                    left.Remove best |> ignore
                    members.Add best
                    cells.Or usable[best] |> ignore

                members.ToArray(), cells
        |]
        |> Array.sortBy (fun (members, cells) -> -(count cells), members[0])

    /// Each slot's cell and the connectors that stay within the group's cells or enter one of its sinks.
    let slotsOf (scenario: Scenario) (destinations: int[], cells: BitArray) : (int * int[])[] =
        let network = scenario.Network

        let isOpen connector =
            let into = network.To[connector]

            cells[into]
            || destinations
               |> Array.exists (fun destination -> scenario.Sinks[destination] = into)

        [|
            for cell in 0 .. network.CellCount - 1 do
                if cells[cell] then
                    cell, Array.filter isOpen network.Leaving[cell]
        |]
        |> Array.sortBy (fun (cell, arcs) -> arcs.Length, cell)

    let private demandTable (scenario: Scenario) (destinations: int[]) (slotOf: int[]) (slots: int) =
        let rows =
            scenario.Departures
            |> Array.filter (fun row -> row.Rate > 0.0 && Array.contains row.Destination destinations)

        let origins =
            rows
            |> Array.filter (fun row -> row.Start >= 0)
            |> Array.map (fun row -> slotOf[row.Origin])
            |> Array.distinct

        let position = origins |> Array.mapi (fun index slot -> slot, index) |> dict
        let initial = Array.zeroCreate<Octet> slots
        let demand = Array.zeroCreate<Octet>((scenario.Steps + 1) * origins.Length)

        for row in rows do
            let own = System.Array.IndexOf(destinations, row.Destination)
            let vehicles = Octet.init (fun each -> if each = own then float32 row.Rate else 0f)

            if row.Start < 0 then
                Octet.add initial slotOf[row.Origin] vehicles
            else
                let origin = position[slotOf[row.Origin]]

                for step in row.Start + 1 .. row.End do
                    Octet.add demand (step * origins.Length + origin) vehicles

        initial, origins, demand

    let create (scenario: Scenario) (destinations: int[], cells: BitArray) : Block =
        let slots = slotsOf scenario (destinations, cells)

        let cellOf =
            Array.append (Array.map fst slots) (destinations |> Array.map (Array.get scenario.Sinks))

        let slotOf = Array.create scenario.Network.CellCount -1
        cellOf |> Array.iteri (fun slot cell -> slotOf[cell] <- slot)
        let connectors = Array.collect snd slots
        let arities = slots |> Array.map (snd >> Array.length)

        let ends connector =
            let from, into = scenario.Network.From[connector], scenario.Network.To[connector]
            { Source = slotOf[from]; Target = slotOf[into]; Into = into }

        let initial, origins, demand = demandTable scenario destinations slotOf slots.Length

        // A destination may only count on a cell from which every way on is in the block, as it is for its own usable cells.
        let usable = destinations |> Array.map (Scenario.earliestVisits scenario)

        let reaches cell =
            Octet.init (fun each ->
                if each < usable.Length && usable[each][cell] < System.Int32.MaxValue then 1f else 0f)

        let moves cell =
            Octet.init (fun each ->
                if each < usable.Length then float32 scenario.Ways[destinations[each]].Moves[cell] else 0f)

        {
            Destinations = destinations
            Slots = slots.Length
            Arities = Array.distinct arities
            FirstWith =
                Array.init (Array.fold max 0 arities + 2) (fun arity ->
                    arities |> Array.sumBy (fun each -> if each < arity then 1 else 0))
            Cell = cellOf
            FirstArc = slots |> Array.scan (fun first (_, arcs) -> first + arcs.Length) 0
            Connector = connectors
            Ends = Array.map ends connectors
            Reaches = Array.map reaches cellOf
            Moves = Array.map moves cellOf
            Initial = initial
            Origins = origins
            Demand = demand
            LastDeparture =
                demand
                |> Array.tryFindIndexBack (fun vehicles -> Octet.total vehicles > 0f)
                |> Option.fold (fun _ at -> at / origins.Length) 0
        }

    /// The sum of `term` over a slot's `arity` arcs, without a loop for the usual few.
    let inline sumOver (arity: int) ([<InlineIfLambda>] term: int -> Octet) : Octet =
        if arity = 1 then
            term 0
        elif arity = 2 then
            term 0 + term 1
        elif arity = 3 then
            term 0 + term 1 + term 2
        else
            let mutable sum = Octet.Zero

            for arc in 0 .. arity - 1 do
                sum <- sum + term arc

            sum

    let inline forEach (arity: int) ([<InlineIfLambda>] action: int -> unit) : unit =
        if arity = 1 then
            action 0
        elif arity = 2 then
            action 0
            action 1
        elif arity = 3 then
            action 0
            action 1
            action 2
        else
            for arc in 0 .. arity - 1 do
                action arc

    /// Adds the vehicles that first stand in their origin at this step.
    let inline depart (block: Block) (step: int) (vehicles: nativeptr<Octet>) : unit =
        let origins = block.Origins

        if step <= block.LastDeparture then
            for origin in 0 .. origins.Length - 1 do
                Octet.increase vehicles origins[origin] block.Demand[step * origins.Length + origin]

    /// Two tables by slot and sink, for a step and its neighbour.
    let twoSteps (block: Block) : OctetTable[] =
        [| OctetTable block.Cell.Length; OctetTable block.Cell.Length |]

    /// Fills a table by slot and sink with the vehicles at t = 0.
    let start (block: Block) (vehicles: OctetTable) : unit =
        vehicles.Span.Clear()
        System.ReadOnlySpan(block.Initial).CopyTo vehicles.Span
