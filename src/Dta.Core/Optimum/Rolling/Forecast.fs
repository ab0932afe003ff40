namespace Dta.Core.Rolling

open Dta.Core

/// A cell that passes at most MaxFlow vehicles in each step of [Start, End).
[<Struct>]
type Loss = { Cell: int; MaxFlow: float; Start: int; End: int }

/// What is known when a step begins.
type Conditions =
    {
        Step: int
        /// By slot, with those who first stand in their source now.
        Vehicles: float[]
        /// The demand forecast. Only departures from Step on count.
        Demand: Feed[]
        Losses: Loss[]
        /// Restrictions that the scenario does not have. They limit only what enters.
        Restrictions: Loss[]
    }

/// One step of a simulation, with all that the loading rule worked out.
type Frame =
    {
        Network: Network
        Step: int
        /// By slot.
        Vehicles: float[]
        /// By arc.
        Shares: float32[]
        /// By connector.
        Want: float[]
        Pass: float[]
        /// By cell.
        Room: float[]
        Offered: float[]
    }

/// The link-based simulation of section 6.2, through which the regions learn of each other.
module Forecast =
    /// A queue decays geometrically. Fewer vehicles than this are dropped, so that empty slots can be skipped.
    [<Literal>]
    let private Trace = 1e-12

    /// The same network with room for vehicles in any cell, bound for any sink. Destinations keep their numbers.
    let openToAll (scenario: Scenario) : Scenario =
        let network = scenario.Network

        let others =
            [| 0 .. network.CellCount - 1 |]
            |> Array.filter (fun cell -> network.Role[cell] = CellRole.Sink)

        let sinks = Array.append scenario.Sinks others |> Array.distinct
        let empty = Scenario.create network scenario.Steps scenario.StepSeconds sinks [||]

        let anywhere =
            [|
                for destination in 0 .. sinks.Length - 1 do
                    for cell in 0 .. network.CellCount - 1 do
                        if empty.Ways[destination].Moves[cell] > 0 then
                            { Origin = cell; Destination = destination; Start = -1; End = 0; Rate = 0.0 }
            |]

        Scenario.withDepartures (Array.append scenario.Departures anywhere) empty

    /// The network in one step, with what has become known since the scenario was made.
    let networkAt (network: Network) (known: Conditions) (step: int) : Network =
        let inForce =
            Array.filter (fun (loss: Loss) -> loss.Start <= step && step < loss.End)

        match inForce known.Losses, inForce known.Restrictions with
        | [||], [||] -> network
        | losses, added ->
            let maxFlow, restrictions =
                Array.copy network.MaxFlow, Array.copy network.Restrictions

            for loss in losses do
                maxFlow[loss.Cell] <- min maxFlow[loss.Cell] loss.MaxFlow

            for row in added do
                let timed: Timed = { Start = row.Start; End = row.End; Value = row.MaxFlow }
                restrictions[row.Cell] <- Array.append restrictions[row.Cell] [| timed |]

            { network with MaxFlow = maxFlow; Restrictions = restrictions }

    let inline flow (streams: Streams) (frame: Frame) (slot: int) (arc: int) : float =
        frame.Vehicles[slot]
        * float frame.Shares[arc]
        * frame.Pass[streams.Connector[arc]]

    let frame (network: Network) (streams: Streams) (step: int) (vehicles: float[]) (shares: float32[]) : Frame =
        let occupancy, want =
            Array.zeroCreate<float> network.CellCount, Array.zeroCreate<float> network.ConnectorCount

        let cells, firstArc, connectors = streams.Cell, streams.FirstArc, streams.Connector

        for slot in 0 .. vehicles.Length - 1 do
            let here = vehicles[slot]

            if here > 0.0 then
                occupancy[cells[slot]] <- occupancy[cells[slot]] + here

                for arc in firstArc[slot] .. firstArc[slot + 1] - 1 do
                    want[connectors[arc]] <- want[connectors[arc]] + here * float shares[arc]

        let rule, pass = NodeModel network, Array.zeroCreate network.ConnectorCount
        rule.Apply(step, occupancy, want, pass)

        {
            Network = network
            Step = step
            Vehicles = vehicles
            Shares = shares
            Want = want
            Pass = pass
            Room = rule.Room
            Offered = rule.Offered
        }

    /// By slot: the vehicles one step after the frame.
    let next (streams: Streams) (demand: Feed[]) (frame: Frame) : float[] =
        let after = Array.zeroCreate<float> frame.Vehicles.Length

        for slot in 0 .. after.Length - 1 do
            let here = frame.Vehicles[slot]

            if here > Trace then
                let mutable staying = here

                for arc in streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1 do
                    let moving, target = flow streams frame slot arc, streams.Target[arc]
                    staying <- staying - moving

                    if target >= 0 then
                        after[target] <- after[target] + moving

                if staying > Trace then
                    after[slot] <- after[slot] + staying

        for feed in demand do
            if feed.First <= frame.Step && frame.Step < feed.Past then
                after[feed.Slot] <- after[feed.Slot] + feed.PerStep

        after

    /// A frame for each row of `shares`, from now on.
    let run (network: Network) (streams: Streams) (now: Conditions) (shares: float32[][]) : Frame[] =
        let frames = Array.zeroCreate shares.Length

        for ahead in 0 .. shares.Length - 1 do
            let step = now.Step + ahead

            let vehicles =
                if ahead = 0 then now.Vehicles else next streams now.Demand frames[ahead - 1]

            frames[ahead] <- frame (networkAt network now step) streams step vehicles shares[ahead]

        frames
