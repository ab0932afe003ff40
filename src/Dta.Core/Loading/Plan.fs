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
        /// How many threads may replay it. No figure depends on that.
        Threads: int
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
        /// About how many flows and turn shares a replay gives.
        FlowCount: float
        TurnCount: float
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
    let loadAs
        (threads: int)
        (discipline: Discipline)
        (scenario: Scenario)
        (streams: Streams)
        (shares: ArcShare[][])
        : Plan =
        let network, steps = scenario.Network, scenario.Steps
        let traffic = Traffic(network, streams, shares, discipline, threads)

        let tables, counts =
            StepTables(network, streams, traffic, discipline, threads), Array.zeroCreate steps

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

            traffic.Serve()
            counts[step] <- tables.Count()
            arrivals[step] <- traffic.Move()
            lines[step] <- traffic.Lines.Record

        let jam = gridlock network occupancy[steps - 1] traffic.Want outflow
        traffic.Prepare(steps, occupancy[steps])
        traffic.Lines.AddWaiting(traffic.Vehicles, fun _ -> true)

        {
            Scenario = scenario
            Streams = streams
            Shares = shares
            Discipline = discipline
            Threads = threads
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
            FlowCount = counts |> Array.sumBy (fun struct (flows, _) -> flows)
            TurnCount = counts |> Array.sumBy (fun struct (_, turns) -> turns)
        }

    /// Loads shares that may hold vehicles back, as meters would.
    let load (scenario: Scenario) (streams: Streams) (shares: ArcShare[][]) : Plan =
        loadAs 1 Discipline.Metered scenario streams shares

    /// The vehicles of all destinations that cross a connector in a step.
    let flowOver (plan: Plan) (step: int) (connector: int) : float =
        match plan.BranchOf[connector] with
        | -1 -> plan.Outflow[step][plan.Scenario.Network.From[connector]]
        | branch -> plan.BranchFlows[step][branch]

    let withThreads (threads: int) (plan: Plan) : Plan = { plan with Threads = threads }

    /// Goes through the loading again, and lists the tables that are asked for.
    let private replay (plan: Plan) (withFlows: bool) (withTurns: bool) =
        seq {
            let network, streams = plan.Scenario.Network, plan.Streams
            let traffic = Traffic(network, streams, plan.Shares, plan.Discipline, plan.Threads)
            let tables = StepTables(network, streams, traffic, plan.Discipline, plan.Threads)
            let occupancy = Array.zeroCreate network.CellCount

            for step in 0 .. plan.Scenario.Steps - 1 do
                traffic.Prepare(step, occupancy)
                let turns = if withTurns then tables.Turns step else [||]
                traffic.Serve()
                yield { Turns = turns; Flows = if withFlows then tables.Flows() else [||] }
                traffic.Move() |> ignore
        }

    let private joined (lists: List<Move>[]) =
        let all = Array.zeroCreate (lists |> Array.sumBy _.Count)
        let mutable at = 0

        for rows in lists do
            rows.CopyTo(all, at)
            at <- at + rows.Count

        all

    /// The flows of steps 0 .. T - 1, worked out again one step at a time.
    let flows (plan: Plan) : seq<Move[]> =
        replay plan true false |> Seq.map (fun rows -> joined rows.Flows)

    /// The plan's turn shares by step, (6-1). They follow what vehicles want, not what flows: the two differ where one
    /// branch is blocked, and only the former load to the same traffic again.
    let guidance (plan: Plan) : seq<Move[]> =
        replay plan false true |> Seq.map (fun rows -> joined rows.Turns)

    /// The flows and the guidance from one replay, without a copy.
    let rows (plan: Plan) : seq<StepRows> = replay plan true true
