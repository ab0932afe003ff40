namespace Dta.Core.Fast

open System.Collections
open Dta.Core

/// Up to eight destinations, one to a lane, and the part of the network that they can use. Blocks are the unit of
/// work for threads, and do not depend on their number, so neither do results.
///
/// A slot is a usable cell. Slots with a single way on come first, and their arc has the slot's own number, so most of
/// a sweep runs without an inner loop. The destinations' sinks follow the last slot, in the order of their lanes.
type Block =
    {
        /// By lane.
        Destinations: int[]
        Slots: int
        /// How many slots have a single arc.
        Plain: int
        /// By slot, then by sink.
        Cell: int[]
        /// By slot, and one more: its arcs are FirstArc[slot] .. FirstArc[slot + 1] - 1.
        FirstArc: int[]
        /// By arc.
        Connector: int[]
        /// By arc: the slot or sink that it leads to.
        Target: int[]
        /// By arc: the cell that it leads to.
        Into: int[]
        /// By slot, then by sink: 1 in the lanes whose destination can be reached from it, else 0.
        Reaches: Lanes[]
        /// By slot, then by sink: the fewest moves to each lane's destination.
        Moves: Lanes[]
        /// By slot: vehicles at t = 0.
        Initial: Lanes[]
        /// The slots that demand enters.
        Origins: int[]
        /// At step * Origins.Length + origin: vehicles that first stand there at that step, 0 .. T.
        Demand: Lanes[]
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
    /// by those that overlap it most, so that few lanes are idle.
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

                while members.Count < Lanes.Width && left.Count > 0 do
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
        let initial = Array.zeroCreate<Lanes> slots
        let demand = Array.zeroCreate<Lanes>((scenario.Steps + 1) * origins.Length)

        for row in rows do
            let lane = System.Array.IndexOf(destinations, row.Destination)
            let vehicles = Lanes.init (fun each -> if each = lane then float32 row.Rate else 0f)

            if row.Start < 0 then
                Lanes.add initial slotOf[row.Origin] vehicles
            else
                let origin = position[slotOf[row.Origin]]

                for step in row.Start + 1 .. row.End do
                    Lanes.add demand (step * origins.Length + origin) vehicles

        initial, origins, demand

    let create (scenario: Scenario) (destinations: int[], cells: BitArray) : Block =
        let slots = slotsOf scenario (destinations, cells)

        let cellOf =
            Array.append (Array.map fst slots) (destinations |> Array.map (Array.get scenario.Sinks))

        let slotOf = Array.create scenario.Network.CellCount -1
        cellOf |> Array.iteri (fun slot cell -> slotOf[cell] <- slot)
        let connectors = Array.collect snd slots
        let into = connectors |> Array.map (Array.get scenario.Network.To)
        let initial, origins, demand = demandTable scenario destinations slotOf slots.Length

        // A lane may only count on a cell from which every way on is in the block, as it is for its own usable cells.
        let usable = destinations |> Array.map (Scenario.earliestVisits scenario)

        let reaches cell =
            Lanes.init (fun lane ->
                if lane < usable.Length && usable[lane][cell] < System.Int32.MaxValue then 1f else 0f)

        let moves cell =
            Lanes.init (fun lane ->
                if lane < usable.Length then float32 scenario.Ways[destinations[lane]].Moves[cell] else 0f)

        {
            Destinations = destinations
            Slots = slots.Length
            Plain = slots |> Array.sumBy (fun (_, arcs) -> if arcs.Length = 1 then 1 else 0)
            Cell = cellOf
            FirstArc = slots |> Array.scan (fun first (_, arcs) -> first + arcs.Length) 0
            Connector = connectors
            Target = into |> Array.map (Array.get slotOf)
            Into = into
            Reaches = Array.map reaches cellOf
            Moves = Array.map moves cellOf
            Initial = initial
            Origins = origins
            Demand = demand
            LastDeparture =
                demand
                |> Array.tryFindIndexBack (fun vehicles -> Lanes.total vehicles > 0f)
                |> Option.fold (fun _ at -> at / origins.Length) 0
        }

    /// Adds the vehicles that first stand in their origin at this step.
    let inline depart (block: Block) (step: int) (vehicles: Lanes[]) : unit =
        let origins = block.Origins

        for origin in 0 .. origins.Length - 1 do
            Lanes.add vehicles origins[origin] block.Demand[step * origins.Length + origin]

    /// Vehicles by slot and sink at t = 0.
    let start (block: Block) : Lanes[] =
        Array.append block.Initial (Array.zeroCreate block.Destinations.Length)
