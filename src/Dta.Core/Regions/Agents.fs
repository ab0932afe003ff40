namespace Dta.Core.Regions

open Dta.Core

/// All that a region remembers. A method leaves empty what it does not use.
type RegionState =
    {
        Round: int
        Point: FlowPoint
        /// The point that the solver is drawn towards between restarts.
        Anchor: FlowPoint
        /// By shared arc, then step.
        Multipliers: float32[]
    }

/// What the rolling horizon's forecast tells a region. A table has a row over the lookahead for each of the slots, arcs
/// or cells that the region's boundary lists for it.
type RegionBrief =
    {
        Step: int
        /// The steps since the last brief.
        Elapsed: int
        /// By slot: the vehicles now.
        Vehicles: float32[]
        /// By slot: the cost from the end of the lookahead on.
        FinalCosts: float32[]
        /// A table by source.
        Departures: float32[]
        /// A table by import: its flow, (6-2).
        Imports: float32[]
        /// A table by exit: the cost from there on, (6-4).
        ExitCosts: float32[]
        /// A table by cell beyond the region: (6-3).
        RoomBeyond: float32[]
        /// Tables by the region's own cells.
        MostOutflow: float32[]
        MostInflow: float32[]
    }

    /// For the gradient method, whose regions hear only from each other.
    static member Empty: RegionBrief =
        {
            Step = 0
            Elapsed = 0
            Vehicles = [||]
            FinalCosts = [||]
            Departures = [||]
            Imports = [||]
            ExitCosts = [||]
            RoomBeyond = [||]
            MostOutflow = [||]
            MostInflow = [||]
        }

/// The outcome of one region's step.
type RegionTurn =
    {
        State: RegionState
        /// By neighbour.
        Outbox: float32[][]
        /// For whoever runs the rounds.
        Report: float32[]
    }

/// The regions of one run as pure functions. Any machine can build the same set from the scenario and the settings.
type IRegionAgents =
    abstract Count: int
    abstract Neighbours: region: int -> int[]
    /// Its outbox is what the neighbours hear in the first round.
    abstract Init: region: int -> RegionTurn
    /// `inbox` is by neighbour.
    abstract Step: region: int * state: RegionState * brief: RegionBrief * inbox: float32[][] -> RegionTurn
    /// The region's whole plan, which is asked for only now and then.
    abstract Proposal: region: int * state: RegionState -> float32[]

/// All regions after some round, wherever they run. Arrays are by region. It is a value: advancing it leaves it as
/// it was.
type IRegionTeam =
    abstract Advance: briefs: RegionBrief[] -> IRegionTeam
    abstract Reports: float32[][]
    abstract Proposals: unit -> float32[][]
    abstract Save: unit -> byte[][]
    /// The same regions as they were when saved, by a team of any kind.
    abstract Restore: saved: byte[][] -> IRegionTeam

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RegionTurn =
    let noPoint: FlowPoint = { Flows = [||]; Potentials = [||]; Prices = [||] }

    let toBytes (turn: RegionTurn) : byte[] =
        Packing.pack (fun writer ->
            writer.Write turn.State.Round

            for point in [ turn.State.Point; turn.State.Anchor ] do
                Packing.writeRows writer [| point.Flows; point.Potentials; point.Prices |]

            Packing.writeArray writer turn.State.Multipliers
            Packing.writeRows writer turn.Outbox
            Packing.writeArray writer turn.Report)

    let ofBytes (bytes: byte[]) : RegionTurn =
        Packing.unpack bytes (fun reader ->
            let readPoint () =
                let tables = Packing.readRows reader
                { Flows = tables[0]; Potentials = tables[1]; Prices = tables[2] }

            {
                State =
                    {
                        Round = reader.ReadInt32()
                        Point = readPoint ()
                        Anchor = readPoint ()
                        Multipliers = Packing.readArray reader
                    }
                Outbox = Packing.readRows reader
                Report = Packing.readArray reader
            })

/// A team on this process's threads.
type ThreadTeam(agents: IRegionAgents, threads: int, turns: RegionTurn[]) =
    new(agents: IRegionAgents, threads: int)= ThreadTeam(agents, threads, Workers.init threads agents.Count agents.Init)

    member _.Turns: RegionTurn[] = turns

    /// By neighbour: what the region hears in the next round.
    member _.Inbox(region: int) : float32[][] =
        agents.Neighbours region
        |> Array.map (fun other -> turns[other].Outbox[System.Array.IndexOf(agents.Neighbours other, region)])

    interface IRegionTeam with
        member this.Advance(briefs: RegionBrief[]) : IRegionTeam =
            let step region =
                agents.Step(region, turns[region].State, briefs[region], this.Inbox region)

            ThreadTeam(agents, threads, Workers.init threads agents.Count step)

        member _.Reports: float32[][] = turns |> Array.map _.Report

        member _.Proposals() : float32[][] =
            Workers.init threads agents.Count (fun region -> agents.Proposal(region, turns[region].State))

        member _.Save() : byte[][] = turns |> Array.map RegionTurn.toBytes

        member _.Restore(saved: byte[][]) : IRegionTeam =
            ThreadTeam(agents, threads, saved |> Array.map RegionTurn.ofBytes)
