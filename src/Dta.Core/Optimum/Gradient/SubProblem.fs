namespace Dta.Core.Gradient

open System
open Dta.Core
open Dta.Core.Regions

type GradientRule =
    /// Multipliers on the boundary flows, by the alternating direction method.
    | Multipliers = 0
    /// Average, step against the gradient, project: (5-18).
    | Published = 1

/// A region's copy of a flow across its boundary.
[<Struct>]
type SharedFlow =
    {
        Arc: int
        Variable: int
        /// 1 for an export, -1 for an import.
        Sign: float32
        /// The index of the border, and of the row in that neighbour's message.
        Border: int
        Row: int
    }

/// (5-1) to (5-10) for one region over the whole horizon, with a step T in which nothing moves.
/// Variables are in the order: a wait per slot, a move per arc, the imports, and for (5-18) an occupancy per slot.
/// Slot k of the region is node k + 1.
type SubProblem =
    {
        Region: Region
        Program: FlowProgram
        Data: FlowData
        /// By border: exports, then imports. A message has its sender's rows in this order.
        Shared: SharedFlow[][]
        /// By move, imports included: its arc.
        Moves: int[]
    }

    member this.FirstMove: int = this.Region.Slots.Length
    member this.FirstOccupancy: int = this.FirstMove + this.Moves.Length

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module SubProblem =
    /// How far flows move for each step of cost, as a part of the usual flow.
    [<Literal>]
    let private Mobility = 0.025

    /// The weight of the squared disagreement on a shared flow.
    let private stiffness (layout: RegionLayout) = 0.5 / (Mobility * layout.UsualFlow)

    let private addSupplies (layout: RegionLayout) (region: Region) (program: FlowProgram) (supplies: float32[]) =
        for step in 0 .. layout.Scenario.Steps do
            Streams.iterFeeds layout.Streams step (fun feed ->
                let index = Array.BinarySearch(region.Slots, feed.Slot)

                if index >= 0 then
                    let at = program.Supply[index + 1] + step
                    supplies[at] <- supplies[at] + float32 feed.PerStep)

    let private sharedFlows (region: Region) (moves: int[]) =
        let variableOf =
            moves
            |> Array.mapi (fun index arc -> arc, region.Slots.Length + index)
            |> readOnlyDict

        region.Borders
        |> Array.mapi (fun index border ->
            let describe sign firstRow position arc =
                { Arc = arc; Variable = variableOf[arc]; Sign = sign; Border = index; Row = firstRow + position }

            Array.append
                (border.Exports |> Array.mapi (describe 1f border.Imports.Length))
                (border.Imports |> Array.mapi (describe -1f 0)))

    /// `fed` is by slot: whether vehicles appear in it.
    let create (layout: RegionLayout) (rule: GradientRule) (fed: bool[]) (index: int) : SubProblem =
        let scenario, streams, region =
            layout.Scenario, layout.Streams, layout.Regions[index]

        let builder = FlowProgramBuilder(scenario.Network, scenario.Steps + 1, region.Cells)
        let projecting = rule = GradientRule.Published
        let arriving = region.Slots |> Array.map (fun slot -> builder.Node fed[slot])

        let leaving =
            if projecting then arriving |> Array.map (fun _ -> builder.Node false) else arriving

        let node (nodes: int[]) slot =
            let position = Array.BinarySearch(region.Slots, slot)
            if position >= 0 then nodes[position] else 0

        for k in 0 .. region.Slots.Length - 1 do
            let cost = if projecting then Free else OnePerVehicle

            builder.Wait(leaving[k], arriving[k], streams.Cell[region.Slots[k]], cost)
            |> ignore

        let moves = Array.append region.Arcs (region.Borders |> Array.collect _.Imports)

        for arc in moves do
            let crosses =
                layout.RegionOf[RegionLayout.fromCell layout arc]
                <> layout.RegionOf[RegionLayout.toCell layout arc]

            let cost =
                if projecting then Own 1.0
                elif crosses then Own(stiffness layout)
                else OnePerVehicle

            builder.Move(node leaving layout.Tail[arc], node arriving streams.Target[arc], streams.Connector[arc], cost)
            |> ignore

        if projecting then
            Array.iter2 (fun tail head -> builder.Total(tail, head, Own 1.0) |> ignore) arriving leaving

        let program = builder.Build(if projecting then 0.5 else Mobility * layout.UsualFlow)
        let data = FlowProgram.plainData scenario.Network program 0 scenario.Steps
        addSupplies layout region program data.Supplies

        {
            Region = region
            Program = program
            // Each round brings its own costs.
            Data = { data with Costs = [||] }
            Shared = sharedFlows region moves
            Moves = moves
        }

    /// The point of the region's feasible set that is nearest to `target` in occupancies and flows: (5-17).
    /// `target` is a table of flows, and `start` a guess, usually the last projection.
    let project
        (problem: SubProblem)
        (tolerance: float)
        (batches: int)
        (target: float32[])
        (start: FlowPoint)
        : FlowPoint =
        let program = problem.Program
        let costs = FlowProgram.plainCosts program

        for variable in problem.FirstMove .. program.Variables.Length - 1 do
            let cost, row = program.Variables[variable].Cost, variable * program.Stride

            for step in 0 .. program.Steps - 1 do
                costs[cost + step] <- -target[row + step]

        FlowSolver.solve program { problem.Data with Costs = costs } tolerance 24 batches start
