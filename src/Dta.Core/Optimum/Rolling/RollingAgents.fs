namespace Dta.Core.Rolling

open System
open Dta.Core
open Dta.Core.Regions

type RollingSettings =
    {
        /// The steps that a region's linear program covers.
        Lookahead: int
        Penalty: ExitPenalty
    }

/// Where a region meets the rest of the network, which fixes the order of its messages.
/// A report holds a row of flows for each of Choices.
type Interface =
    {
        Region: Region
        /// Slots.
        Sources: int[]
        /// Arcs.
        Imports: int[]
        /// Arcs that leave the region or end a trip.
        Exits: int[]
        /// The neighbours' cells that exits lead to.
        Beyond: int[]
        /// Arcs of slots that have several.
        Choices: int[]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Interface =
    let create (layout: RegionLayout) (index: int) : Interface =
        let region, streams = layout.Regions[index], layout.Streams
        let exports = region.Borders |> Array.collect _.Exports

        {
            Region = region
            Sources =
                region.Slots
                |> Array.filter (fun slot -> layout.Scenario.Network.Role[streams.Cell[slot]] = CellRole.Source)
            Imports = region.Borders |> Array.collect _.Imports
            Exits =
                region.Arcs
                |> Array.filter (fun arc ->
                    streams.Target[arc] < 0
                    || layout.RegionOf[RegionLayout.toCell layout arc] <> index)
            Beyond = exports |> Array.map (RegionLayout.toCell layout) |> Array.distinct
            Choices =
                region.Arcs
                |> Array.filter (fun arc -> RegionLayout.hasChoice streams layout.Tail[arc])
        }

/// One region's linear program over the lookahead. An import is a dummy source that passes its vehicles on at once,
/// and an exit a dummy sink. Variables are a wait per slot, then a move per arc; slot k of the region is node k + 1.
type internal RegionProgram(layout: RegionLayout, settings: RollingSettings, index: int) =
    static let iterations = 24

    let network, streams, steps =
        layout.Scenario.Network, layout.Streams, settings.Lookahead

    let edge = Interface.create layout index
    let region = edge.Region

    let node slot =
        max 0 (Array.BinarySearch(region.Slots, slot) + 1)

    let variable arc =
        region.Slots.Length + Array.BinarySearch(region.Arcs, arc)

    let program =
        let builder =
            FlowProgramBuilder(network, steps, Array.append region.Cells edge.Beyond)

        for slot in region.Slots do
            let here = builder.Node true
            builder.Wait(here, here, streams.Cell[slot], OnePerVehicle) |> ignore

        for arc in region.Arcs do
            let head = node streams.Target[arc]

            builder.Move(
                node layout.Tail[arc],
                head,
                streams.Connector[arc],
                (if head = 0 then Own 0.0 else OnePerVehicle)
            )
            |> ignore

        builder.Build(0.15 * layout.UsualFlow)

    let sourceRows = edge.Sources |> Array.map (fun slot -> program.Supply[node slot])

    let importRows =
        edge.Imports |> Array.map (fun arc -> program.Supply[node streams.Target[arc]])

    let importCells =
        edge.Imports
        |> Array.map (fun arc -> Array.BinarySearch(region.Cells, RegionLayout.toCell layout arc))

    let exitRows =
        edge.Exits |> Array.map (fun arc -> program.Variables[variable arc].Cost)

    let choiceRows =
        edge.Choices |> Array.map (fun arc -> variable arc * program.Stride)

    /// The same table some steps later; the last step fills the end.
    let shift (by: int) (table: float32[]) =
        let moved = Array.zeroCreate<float32> table.Length

        for row in 0 .. (table.Length - 8) / program.Stride - 1 do
            for t in 0 .. steps - 1 do
                moved[row * program.Stride + t] <- table[row * program.Stride + min (t + by) (steps - 1)]

        moved

    member _.Start: FlowPoint = FlowProgram.origin program

    member private _.Read(brief: RegionBrief) : FlowData =
        let data = FlowProgram.plainData network program brief.Step steps
        let supplies, limits = data.Supplies, data.Limits

        for k in 0 .. region.Slots.Length - 1 do
            supplies[program.Supply[k + 1]] <- brief.Vehicles[k]

        for t in 0 .. steps - 1 do
            for k in 0 .. region.Cells.Length - 1 do
                limits[FlowProgram.outflowRow program k + t] <- brief.MostOutflow[k * steps + t]
                limits[FlowProgram.inflowRow program k + t] <- brief.MostInflow[k * steps + t]

            for k in 0 .. edge.Beyond.Length - 1 do
                limits[FlowProgram.inflowRow program (region.Cells.Length + k) + t] <- brief.RoomBeyond[k * steps + t]

            for k in 0 .. sourceRows.Length - 1 do
                supplies[sourceRows[k] + t + 1] <- brief.Departures[k * steps + t]

            for k in 0 .. importRows.Length - 1 do
                let flow = brief.Imports[k * steps + t]

                let inflow, storage =
                    FlowProgram.inflowRow program importCells[k] + t, FlowProgram.storageRow program importCells[k] + t

                supplies[importRows[k] + t + 1] <- supplies[importRows[k] + t + 1] + flow
                limits[inflow] <- max 0f (limits[inflow] - flow)
                limits[storage] <- limits[storage] - flow

            for k in 0 .. exitRows.Length - 1 do
                let onward = brief.ExitCosts[k * steps + t]
                // In (6-4) a vehicle earns 1 / (alpha + 1) for each step that it then stands in the sink.
                let penalty =
                    if settings.Penalty = ExitPenalty.TravelTime then
                        -float32(steps - t) / (onward + 1f)
                    else
                        onward

                data.Costs[exitRows[k] + t] <- 1f + penalty

        data

    /// Solves from the last solution, moved on in time.
    member this.Step(state: RegionState, brief: RegionBrief) : RegionTurn =
        let data, by = this.Read brief, brief.Elapsed
        let potentials = shift by state.Point.Potentials

        for k in 0 .. region.Slots.Length - 1 do
            let final =
                if settings.Penalty = ExitPenalty.TravelTime then 1f else brief.FinalCosts[k]

            let first = if state.Round = 0 then 0 else steps
            Array.Fill(potentials, final, (k + 1) * program.Stride + first, steps + 1 - first)

        let start =
            if by = 0 then
                { state.Point with Potentials = potentials }
            else
                {
                    Flows = shift by state.Point.Flows
                    Potentials = potentials
                    Prices = shift by state.Point.Prices
                }

        // The published form acts on each solution at once, so it must be exact. The other averages over many rounds.
        let batches = if settings.Penalty = ExitPenalty.TravelTime then 16 else 1

        let point =
            FlowSolver.solve program data (FlowProgram.Accuracy * layout.UsualFlow) iterations batches start

        let report = Array.zeroCreate (choiceRows.Length * steps)

        choiceRows
        |> Array.iteri (fun k row -> Array.Copy(point.Flows, row, report, k * steps, steps))

        { State = { state with Round = state.Round + 1; Point = point }; Outbox = [||]; Report = report }

/// The regions of the rolling horizon method. They hear of their neighbours through the forecast, in their briefs.
type RollingAgents(layout: RegionLayout, settings: RollingSettings) =
    let programs =
        Array.init layout.Regions.Length (fun region -> lazy RegionProgram(layout, settings, region))

    interface IRegionAgents with
        member _.Count: int = programs.Length
        member _.Neighbours(_: int) : int[] = [||]

        member _.Init(region: int) : RegionTurn =
            {
                State =
                    { Round = 0; Point = programs[region].Value.Start; Anchor = RegionTurn.noPoint; Multipliers = [||] }
                Outbox = [||]
                Report = [||]
            }

        member _.Step(region: int, state: RegionState, brief: RegionBrief, _: float32[][]) : RegionTurn =
            programs[region].Value.Step(state, brief)

        member _.Proposal(_: int, state: RegionState) : float32[] = state.Point.Flows
