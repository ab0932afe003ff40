namespace Dta.Core

open System.Collections.Generic

/// A connector that lets through only part of its want.
[<Struct>]
type Holdup = { At: int; Passing: float }

/// Feasible traffic over the whole horizon: what every method returns. Flows by destination can run to hundreds of
/// millions, so a plan keeps the shares that produce them and replays them on request.
[<ReferenceEquality>]
type Plan =
    {
        Scenario: Scenario
        Streams: Streams
        /// By step.
        Shares: ArcShare[][]
        Discipline: Discipline
        /// By step.
        Lines: LineRecord[]
        /// By step.
        Holdups: Holdup[][]
        /// By step 0 .. T, then cell. Sinks hold nothing.
        Occupancy: float[][]
        /// By step 0 .. T - 1, then cell.
        Outflow: float[][]
        /// By connector: its place in `BranchFlows`, or -1 if it is the only way out of its cell.
        BranchOf: int[]
        /// By step 0 .. T - 1, then branch. Read through Plan.flowOver.
        BranchFlows: float[][]
        /// By step 0 .. T - 1: vehicles that enter their sink.
        Arrivals: float[]
        /// By slot: vehicles still under way at T.
        Remaining: float[]
        /// Total travel time in steps, (3-2).
        VehicleSteps: float
        Completed: float
        Unfinished: float
        Gridlock: GridlockCycle option
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Plan =
    [<Literal>]
    let SmallestFlow = Moves.SmallestFlow

    let private gridlock (network: Network) (occupancy: float[]) (want: float[]) (outflow: float[][]) =
        match Gridlock.findCycle network occupancy want with
        | [||] -> None
        | cells ->
            let moving (flows: float[]) =
                cells
                |> Array.exists (fun cell -> flows[cell] > 10.0 * Gridlock.Standstill * network.MaxFlow[cell])

            let last = outflow |> Array.tryFindIndexBack moving |> Option.defaultValue -1
            Some { Cells = cells; Since = last + 1 }

    let private record (network: Network) (traffic: Traffic) (outflow: float[]) (held: ResizeArray<Holdup>) =
        let want, pass, from = traffic.Want, traffic.Pass, network.From
        held.Clear()

        for connector in 0 .. want.Length - 1 do
            outflow[from[connector]] <- outflow[from[connector]] + want[connector] * pass[connector]

            if pass[connector] < 1.0 then
                held.Add { At = connector; Passing = pass[connector] }

        held.ToArray()

    /// Runs the loading rule over the horizon.
    let loadAs (discipline: Discipline) (scenario: Scenario) (streams: Streams) (shares: ArcShare[][]) : Plan =
        let network, steps = scenario.Network, scenario.Steps
        let traffic = Traffic(network, streams, shares, discipline)
        let occupancy = Array.init (steps + 1) (fun _ -> Array.zeroCreate network.CellCount)
        let outflow = Array.init steps (fun _ -> Array.zeroCreate network.CellCount)
        let arrivals = Array.zeroCreate steps
        let holdups = Array.zeroCreate steps
        let lines = Array.zeroCreate steps
        let held = ResizeArray()

        let branches =
            network.Leaving
            |> Array.filter (fun leaving -> leaving.Length > 1)
            |> Array.concat

        let branchOf, branchFlows =
            Array.create network.ConnectorCount -1, Array.zeroCreate steps

        branches |> Array.iteri (fun branch connector -> branchOf[connector] <- branch)

        for step in 0 .. steps - 1 do
            traffic.Prepare(step, occupancy[step])
            holdups[step] <- record network traffic outflow[step] held

            branchFlows[step] <-
                branches
                |> Array.map (fun connector -> traffic.Want[connector] * traffic.Pass[connector])

            arrivals[step] <- traffic.Move null
            lines[step] <- traffic.Lines.Record

        let jam = gridlock network occupancy[steps - 1] traffic.Want outflow
        traffic.Prepare(steps, occupancy[steps])
        traffic.Lines.AddWaiting(traffic.Vehicles, fun _ -> true)

        {
            Scenario = scenario
            Streams = streams
            Shares = shares
            Discipline = discipline
            Lines = lines
            Holdups = holdups
            Occupancy = occupancy
            Outflow = outflow
            BranchOf = branchOf
            BranchFlows = branchFlows
            Arrivals = arrivals
            Remaining = traffic.Vehicles
            VehicleSteps = occupancy |> Array.sumBy Array.sum
            Completed = Array.sum arrivals
            Unfinished = Array.sum occupancy[steps]
            Gridlock = jam
        }

    /// Loads shares that may hold vehicles back, as meters would.
    let load (scenario: Scenario) (streams: Streams) (shares: ArcShare[][]) : Plan =
        loadAs Discipline.Metered scenario streams shares

    /// The vehicles of all destinations that cross a connector in a step.
    let flowOver (plan: Plan) (step: int) (connector: int) : float =
        match plan.BranchOf[connector] with
        | -1 -> plan.Outflow[step][plan.Scenario.Network.From[connector]]
        | branch -> plan.BranchFlows[step][branch]

    /// Routes to one destination may share a connector, and then their flows add up.
    let private merge (network: Network) (moves: Move[]) =
        let key (move: Move) =
            int64 move.Destination * int64 network.ConnectorCount + int64 move.Connector

        let positions = Dictionary<int64, int>(moves.Length)
        let merged = ResizeArray<Move>(moves.Length)

        for move in moves do
            if positions.TryAdd(key move, merged.Count) then
                merged.Add move
            else
                let at = positions[key move]
                merged[at] <- { move with Value = merged[at].Value + move.Value }

        merged.ToArray()

    /// Goes through the loading again. `advance` gets each step prepared, and must move it.
    let private replay (plan: Plan) (advance: int -> Traffic -> ResizeArray<Move> -> Move[]) =
        seq {
            let traffic =
                Traffic(plan.Scenario.Network, plan.Streams, plan.Shares, plan.Discipline)

            let occupancy = Array.zeroCreate plan.Scenario.Network.CellCount
            let moves = ResizeArray()

            for step in 0 .. plan.Scenario.Steps - 1 do
                traffic.Prepare(step, occupancy)
                moves.Clear()
                yield advance step traffic moves
        }

    /// The flows of steps 0 .. T - 1, worked out again one step at a time.
    let flows (plan: Plan) : seq<Move[]> =
        replay plan (fun _ traffic moves ->
            traffic.Move moves |> ignore

            if plan.Streams.ByRoute then
                merge plan.Scenario.Network (moves.ToArray())
            else
                moves.ToArray())

    /// Where the vehicles in cells with a choice and a green light want to go: as shares of each slot or, for routes,
    /// which are merged afterwards, as vehicles.
    let private stepWishes (plan: Plan) (step: int) (traffic: Traffic) (moves: ResizeArray<Move>) =
        let network, streams, shares = plan.Scenario.Network, plan.Streams, traffic.Shares
        let fifo = plan.Discipline = Discipline.Fifo
        let vehicles = if fifo then Array.copy traffic.Vehicles else traffic.Vehicles
        traffic.Lines.AddWaiting(vehicles, Junction.queuesDepartures network >> not)

        for slot in 0 .. vehicles.Length - 1 do
            let cell = streams.Cell[slot]

            if
                vehicles[slot] > SmallestFlow
                && network.Leaving[cell].Length > 1
                && (Network.isGreen network cell step || Junction.queuesDepartures network cell)
            then
                let mutable moving = 0.0

                for arc in streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1 do
                    moving <- moving + shares[arc]

                for arc in streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1 do
                    if shares[arc] > 0.0 then
                        let value =
                            if streams.ByRoute then shares[arc] * vehicles[slot] else shares[arc] / moving

                        moves.Add
                            {
                                Connector = streams.Connector[arc]
                                Destination = streams.Destination[slot]
                                Value = value
                            }

        moves.ToArray()

    /// The plan's turn shares by step, (6-1). They follow what vehicles want, not what flows: the two differ where one
    /// branch is blocked, and only the former load to the same traffic again.
    let guidance (plan: Plan) : seq<Move[]> =
        let network = plan.Scenario.Network

        replay plan (fun step traffic moves ->
            let wishes = stepWishes plan step traffic moves
            traffic.Move null |> ignore
            if plan.Streams.ByRoute then Moves.turnShares network (merge network wishes) else wishes)
