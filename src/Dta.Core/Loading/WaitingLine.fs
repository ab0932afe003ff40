namespace Dta.Core

open System.Collections.Generic

/// Vehicles that wait in order in one cell. A party is those of one slot.
type internal WaitingLine =
    {
        Connectors: int[]
        /// Whether its parties took their turn as they joined. If not, they follow the shares of each step.
        Committed: bool
        /// By party.
        Slots: int[]
        /// By party: its arcs are FirstArc .. PastArc - 1. A committed party has one.
        FirstArc: int[]
        PastArc: int[]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal WaitingLine =
    let private keepsOrder (network: Network) (discipline: Discipline) (cell: int) =
        discipline = Discipline.Fifo
        || (discipline <> Discipline.Metered && Junction.queuesDepartures network cell)

    /// By cell: its slots, if it keeps its vehicles in order.
    let orderedSlots (network: Network) (streams: Streams) (discipline: Discipline) : int[][] =
        let counts = Array.zeroCreate<int> network.CellCount

        for cell in streams.Cell do
            counts[cell] <- counts[cell] + 1

        let slots =
            counts
            |> Array.mapi (fun cell count ->
                if keepsOrder network discipline cell then Array.zeroCreate count else [||])

        for slot in streams.Cell.Length - 1 .. -1 .. 0 do
            let cell = streams.Cell[slot]

            if slots[cell].Length > 0 then
                counts[cell] <- counts[cell] - 1
                slots[cell][counts[cell]] <- slot

        slots

    let private forConnector (streams: Streams) (slots: int[]) (connector: int) =
        let parties, arcs = List<int>(), List<int>()

        for slot in slots do
            for arc in streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1 do
                if streams.Connector[arc] = connector then
                    parties.Add slot
                    arcs.Add arc

        {
            Connectors = [| connector |]
            Committed = true
            Slots = parties.ToArray()
            FirstArc = arcs.ToArray()
            PastArc = Array.init arcs.Count (fun party -> arcs[party] + 1)
        }

    /// A line for each connector where the turn is settled on entry, and otherwise one for the whole cell.
    let ofCell (network: Network) (streams: Streams) (cell: int) (slots: int[]) : WaitingLine[] =
        let chooses (slot: int) =
            streams.FirstArc[slot + 1] > streams.FirstArc[slot] + 1

        if Junction.queuesDepartures network cell || not (Array.exists chooses slots) then
            network.Leaving[cell] |> Array.map (forConnector streams slots)
        else
            Array.singleton
                {
                    Connectors = network.Leaving[cell]
                    Committed = false
                    Slots = slots
                    FirstArc = slots |> Array.map (Array.get streams.FirstArc)
                    PastArc = slots |> Array.map (fun slot -> streams.FirstArc[slot + 1])
                }

/// The part of a cohort's want for a connector that passed in one step. A cohort is named by its step of joining.
[<Struct>]
type Service = { Over: int; Cohort: int; Served: float }

/// What happened in one step in the cells that keep their vehicles in order.
type LineRecord =
    {
        /// The cells whose new vehicles joined a line. In the others nobody waited.
        Cells: int[]
        /// In order of line, then cohort.
        Services: Service[]
    }
