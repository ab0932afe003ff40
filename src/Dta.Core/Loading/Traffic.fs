namespace Dta.Core

open System

/// The working memory of one loading, advanced a step at a time. It never leaves the function that made it.
type internal Traffic(network: Network, streams: Streams, shares: ArcShare[][], discipline: Discipline) =
    // A commodity that shares a queue decays geometrically, and would end up in slow denormal numbers.
    static let dust = 1e-18
    let stepShares = StepShares streams
    let mutable vehicles = Array.zeroCreate<float> streams.Cell.Length
    let mutable next = Array.zeroCreate<float> streams.Cell.Length
    let want = Array.zeroCreate<float> network.ConnectorCount
    let pass = Array.zeroCreate<float> network.ConnectorCount
    /// By connector: the pass of those who are in no line.
    let freePass = Array.zeroCreate<float> network.ConnectorCount
    let lines = WaitingLines(network, streams, discipline)

    let rule =
        NodeModel(
            if discipline = Discipline.Metered then
                Network.withJunctions false (Array.zeroCreate network.CellCount) network
            else
                network
        )

    let mutable now = 0

    let listFlows (flows: ResizeArray<Move>) =
        let present, share = vehicles, stepShares.Values

        let inline list (slot: int) (arc: int) (flow: float) =
            if flow > Moves.SmallestFlow then
                flows.Add { Connector = streams.Connector[arc]; Destination = streams.Destination[slot]; Value = flow }

        for slot in 0 .. present.Length - 1 do
            if present[slot] > Moves.SmallestFlow then
                for arc in streams.FirstArc[slot] .. streams.FirstArc[slot + 1] - 1 do
                    list slot arc (present[slot] * share[arc] * freePass[streams.Connector[arc]])

        for flow in lines.Flows do
            list flow.FromSlot flow.OverArc flow.Leaving

    /// By slot: the vehicles that are in no line.
    member _.Vehicles: float[] = vehicles
    /// By arc.
    member _.Shares: float[] = stepShares.Values
    /// By connector.
    member _.Want: float[] = want
    /// By connector: the part of its want that flows.
    member _.Pass: float[] = pass

    member _.Lines: WaitingLines = lines

    /// Adds the step's new vehicles, fills `occupancy` by cell, and settles who may move.
    member _.Prepare(step: int, occupancy: float[]) : unit =
        let present = vehicles
        now <- step
        Streams.iterFeeds streams step (fun feed -> present[feed.Slot] <- present[feed.Slot] + feed.PerStep)
        stepShares.Use(shares, step)
        Array.Clear occupancy
        Array.Clear want

        let share, firstArc, connectors, cells =
            stepShares.Values, streams.FirstArc, streams.Connector, streams.Cell

        for slot in 0 .. present.Length - 1 do
            let here = present[slot]

            if here > 0.0 then
                occupancy[cells[slot]] <- occupancy[cells[slot]] + here

                for arc in firstArc[slot] .. firstArc[slot + 1] - 1 do
                    want[connectors[arc]] <- want[connectors[arc]] + here * share[arc]

        lines.Count(share, occupancy, want)
        rule.Apply(step, occupancy, want, pass)

    /// Moves the vehicles as `Prepare` settled, and returns how many arrived. Flows above `Moves.SmallestFlow` are
    /// added to `flows`, unless that is null.
    member _.Move(flows: ResizeArray<Move>) : float =
        let present, after = vehicles, next
        pass.CopyTo(freePass, 0)
        let pass = freePass
        lines.Serve(now, present, stepShares.Values, want, pass)

        let share, firstArc, connectors, targets =
            stepShares.Values, streams.FirstArc, streams.Connector, streams.Target

        let mutable arrived = 0.0
        Array.Clear after

        for slot in 0 .. present.Length - 1 do
            let here = present[slot]

            if here > dust then
                let mutable staying = 1.0

                for arc in firstArc[slot] .. firstArc[slot + 1] - 1 do
                    let moving = share[arc] * pass[connectors[arc]]
                    let target = targets[arc]
                    staying <- staying - moving

                    if target < 0 then
                        arrived <- arrived + here * moving
                    else
                        after[target] <- after[target] + here * moving

                if staying > StepShares.Rounding then
                    after[slot] <- after[slot] + here * staying

        for flow in lines.Flows do
            match targets[flow.OverArc] with
            | -1 -> arrived <- arrived + flow.Leaving
            | target -> after[target] <- after[target] + flow.Leaving

        if not (isNull flows) then
            listFlows flows

        vehicles <- after
        next <- present
        arrived
