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
        /// The turn shares that were asked for, where `Shares` also encode the order of service.
        Turns: MoveTable option
        /// By step.
        Holdups: Holdup[][]
        /// By step 0 .. T, then cell. Sinks hold nothing.
        Occupancy: float[][]
        /// By step 0 .. T - 1, then cell.
        Outflow: float[][]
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
    /// Flows below this many vehicles are left out of tables; no replay can tell.
    [<Literal>]
    let SmallestFlow = 1e-12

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
    let load (scenario: Scenario) (streams: Streams) (shares: ArcShare[][]) : Plan =
        let network, steps = scenario.Network, scenario.Steps
        let traffic = Traffic(network, streams, shares)
        let occupancy = Array.init (steps + 1) (fun _ -> Array.zeroCreate network.CellCount)
        let outflow = Array.init steps (fun _ -> Array.zeroCreate network.CellCount)
        let arrivals = Array.zeroCreate steps
        let holdups = Array.zeroCreate steps
        let held = ResizeArray()

        for step in 0 .. steps - 1 do
            traffic.Prepare(step, occupancy[step])
            holdups[step] <- record network traffic outflow[step] held
            arrivals[step] <- traffic.Move()

        let jam = gridlock network occupancy[steps - 1] traffic.Want outflow
        traffic.Prepare(steps, occupancy[steps])

        {
            Scenario = scenario
            Streams = streams
            Shares = shares
            Turns = None
            Holdups = holdups
            Occupancy = occupancy
            Outflow = outflow
            Arrivals = arrivals
            Remaining = traffic.Vehicles
            VehicleSteps = occupancy |> Array.sumBy Array.sum
            Completed = Array.sum arrivals
            Unfinished = Array.sum occupancy[steps]
            Gridlock = jam
        }

    let private stepFlows (streams: Streams) (traffic: Traffic) (moves: ResizeArray<Move>) =
        let vehicles, shares, pass = traffic.Vehicles, traffic.Shares, traffic.Pass
        moves.Clear()

        for slot in 0 .. vehicles.Length - 1 do
            if vehicles[slot] > SmallestFlow then
                for arc in streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1 do
                    let connector = streams.Connector[arc]
                    let flow = vehicles[slot] * shares[arc] * pass[connector]

                    if flow > SmallestFlow then
                        moves.Add { Connector = connector; Destination = streams.Destination[slot]; Value = flow }

        moves.ToArray()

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

    let private replay (plan: Plan) (figures: int -> Traffic -> ResizeArray<Move> -> Move[]) =
        seq {
            let traffic = Traffic(plan.Scenario.Network, plan.Streams, plan.Shares)
            let occupancy = Array.zeroCreate plan.Scenario.Network.CellCount
            let moves = ResizeArray()

            for step in 0 .. plan.Scenario.Steps - 1 do
                traffic.Prepare(step, occupancy)
                yield figures step traffic moves
                traffic.Move() |> ignore
        }

    /// The flows of steps 0 .. T - 1, worked out again one step at a time.
    let flows (plan: Plan) : seq<Move[]> =
        replay plan (fun _ traffic moves ->
            let listed = stepFlows plan.Streams traffic moves
            if plan.Streams.ByRoute then merge plan.Scenario.Network listed else listed)

    /// Where the vehicles in cells with a choice and a green light want to go: as shares of each slot or, for routes,
    /// which are merged afterwards, as vehicles.
    let private stepWishes (network: Network) (streams: Streams) step (traffic: Traffic) (moves: ResizeArray<Move>) =
        let vehicles, shares = traffic.Vehicles, traffic.Shares
        moves.Clear()

        for slot in 0 .. vehicles.Length - 1 do
            let cell = streams.Cell[slot]

            if
                vehicles[slot] > SmallestFlow
                && network.Leaving[cell].Length > 1
                && Network.isGreen network cell step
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

        match plan.Turns with
        | Some turns -> Seq.init plan.Scenario.Steps (fun step -> if step < turns.Length then turns[step] else [||])
        | None ->
            replay plan (fun step traffic moves ->
                let wishes = stepWishes network plan.Streams step traffic moves
                if plan.Streams.ByRoute then Moves.turnShares network (merge network wishes) else wishes)
